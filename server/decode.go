package server

import (
	"encoding/hex"
	"net/http"
	"net/url"

	"starhash/dissect"
	"starhash/internal/paste"
	"starhash/templates"
	"starhash/web"
)

func decodePasted(text, layer string) (*dissect.Decoded, error) {
	data, err := paste.Hex(text)
	if err != nil {
		return nil, err
	}
	return dissect.Decode(data, layer)
}

func decodeHex(w http.ResponseWriter, r *http.Request) error {
	body, err := readBody(w, r, paste.MaxLength)
	if err != nil {
		return err
	}
	decoded, err := decodePasted(paste.Text(body), r.URL.Query().Get("as"))
	if err != nil {
		return refuse(http.StatusBadRequest, "%v", err)
	}
	return reply(w, http.StatusOK, decoded)
}

// decodePage turns what is posted into a link of its own.
func (s *Server) decodePage(w http.ResponseWriter, r *http.Request) error {
	const longestLinked = 16 << 10
	form := r.URL.Query()
	if r.Method == http.MethodPost {
		body, err := readBody(w, r, 3*paste.MaxLength)
		if err != nil {
			return err
		}
		form, _ = url.ParseQuery(string(body)) // what cannot be read counts as empty
	}
	text, layer, problem := form.Get("hex"), form.Get("as"), ""
	if data, err := paste.Hex(text); err == nil && r.Method == http.MethodPost && len(data) <= longestLinked {
		http.Redirect(w, r, web.Link("/decode", "hex", hex.EncodeToString(data), "as", layer), http.StatusSeeOther)
		return nil
	}
	decoded, err := decodePasted(text, layer)
	if err != nil && text != "" {
		problem = "Not decoded: " + err.Error() + "."
	}
	return page(w, r, http.StatusOK, templates.Decode(s.shell("Decode hex", "Decode"), text, layer, problem, decoded))
}
