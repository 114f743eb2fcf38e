// Built by `make assets`.
var a=performance.getEntriesByType("navigation")[0];location.pathname==="/pad"&&/^#\/[ic]\//.test(location.hash)?location.replace(location.hash.slice(1)):a?.type!=="reload"&&location.reload();var e=()=>{};export{e as SequenceReader,e as keepPad,e as labelOf,e as readLabel,e as refresh,e as refreshCache,e as renew,e as seal,e as start,e as updatePage};
