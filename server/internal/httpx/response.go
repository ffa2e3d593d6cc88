package httpx

import (
	"context"
	"encoding/json"
	"io"
	"mime"
	"net/http"
	"strings"

	"github.com/a-h/templ"
)

// PcapngType is the content type of a pcapng download.
const PcapngType = "application/x-pcapng"

// JSON answers with a value.
func JSON(w http.ResponseWriter, status int, value any) error {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	return json.NewEncoder(w).Encode(value)
}

// Render returns a component's HTML.
func Render(ctx context.Context, component templ.Component) (string, error) {
	var out strings.Builder
	err := component.Render(ctx, &out)
	return out.String(), err
}

// HTML answers with a component. It renders all of it first, so that a failure can still become an error page.
func HTML(w http.ResponseWriter, r *http.Request, status int, component templ.Component) error {
	text, err := Render(r.Context(), component)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, err = io.WriteString(w, text)
	return err
}

// SetAttachment marks the response as a download, under a name that is valid on every system.
func SetAttachment(w http.ResponseWriter, name, contentType string) {
	name = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`/\<>:"|?*`, r) {
			return '_'
		}
		return r
	}, name)
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}
