package api

import (
	"net/http"

	"starhash/dissect"
	"starhash/internal/paste"
	"starhash/server/internal/httpx"
)

func decodeHex(w http.ResponseWriter, r *http.Request) error {
	body, err := httpx.ReadBody(w, r, paste.MaxLength)
	if err != nil {
		return err
	}
	var decoded *dissect.Decoded
	data, err := paste.Hex(paste.Text(body))
	if err == nil {
		decoded, err = dissect.Decode(data, r.URL.Query().Get("as"))
	}
	if err != nil {
		return httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	return httpx.JSON(w, http.StatusOK, decoded)
}
