package api

import (
	"net/http"
	"os"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
)

// downloadOriginal sends a capture's file. It holds nothing but that file meanwhile, so it needs no limit.
func (a *API) downloadOriginal(w http.ResponseWriter, r *http.Request) error {
	var file *os.File
	var name string
	err := a.Captures.Use(chi.URLParam(r, "id"), func(c collection.Capture) (err error) {
		name = c.Stored.Name
		if c.Stored.Source == store.Live {
			name += ".pcapng"
		}
		file, err = a.Captures.OpenOriginal(c)
		return err
	})
	if err != nil {
		return err
	}
	defer file.Close()
	httpx.SetAttachment(w, name, "application/octet-stream")
	http.ServeContent(w, r, "", time.Time{}, file)
	return nil
}
