// Built by `make assets`.
var e=performance.getEntriesByType("navigation")[0];e?.type!=="reload"&&location.reload();var a=()=>{};export{a as SequenceReader,a as keepPad,a as labelOf,a as readLabel,a as refresh,a as refreshCache,a as renew,a as seal,a as start,a as updatePage};
