package api

import (
	"net/http"

	"starhash/internal/paste"
	"starhash/server/internal/httpx"
)

func decodeHex(w http.ResponseWriter, r *http.Request) error {
	body, err := httpx.ReadBody(w, r, paste.MaxLength)
	if err != nil {
		return err
	}
	decoded, err := paste.Decode(paste.Text(body), r.URL.Query().Get("as"))
	if err != nil {
		return httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	return httpx.JSON(w, http.StatusOK, decoded)
}
