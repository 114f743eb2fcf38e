// Built by `make assets`.
var a=performance.getEntriesByType("navigation")[0];a?.type!=="reload"&&location.reload();var e=()=>{};export{e as labelOf,e as renew,e as seal,e as start};
