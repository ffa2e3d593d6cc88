package pages

import (
	"encoding/hex"
	"net/http"
	"net/url"
	"strings"

	"starhash/internal/paste"
	"starhash/server/internal/httpx"
	"starhash/templates"
	"starhash/web"
)

// decodePage decodes pasted hex. A short POST is redirected to a GET, so that the result has a link.
func (p *Pages) decodePage(w http.ResponseWriter, r *http.Request) error {
	const maxLinked = 16 << 10
	form := r.URL.Query()
	if r.Method == http.MethodPost {
		body, err := httpx.ReadBody(w, r, 3*paste.MaxLength)
		if err != nil {
			return err
		}
		form, _ = url.ParseQuery(string(body)) // a malformed form counts as empty
	}
	text, layer, problem := form.Get("hex"), form.Get("as"), ""
	decoded, err := paste.Decode(text, layer)
	if err == nil && r.Method == http.MethodPost {
		// Text that is more than bytes, such as a modem's line, goes into the link as it is.
		linked := text
		if data, err := paste.Hex(text); err == nil && !paste.IsWritten(text) && !strings.Contains(strings.ToUpper(text), "CUSD") {
			linked = hex.EncodeToString(data)
		}
		if len(url.QueryEscape(linked)) <= 2*maxLinked {
			http.Redirect(w, r, web.Link("/decode", "hex", linked, "as", layer), http.StatusSeeOther)
			return nil
		}
	}
	if err != nil && text != "" {
		problem = "Not decoded: " + err.Error() + "."
	}
	return httpx.HTML(w, r, http.StatusOK, templates.Decode(p.shell("Decode hex", "Decode"), text, layer, problem, decoded))
}
