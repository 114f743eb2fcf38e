// Built by `make assets`.
import*as d from"./qr-codes.js";import{find as t,on as s,setText as i}from"./main.js";function r(){s("click","[data-signed-code]",async a=>{let o=t("#signed-code"),e=`${a.dataset.signedCode}&at=${new Date().toISOString()}`;i(t(".about",o),a.dataset.about??""),await d.show(t("[data-codes]",o),e),o.showModal()})}export{r as start};
