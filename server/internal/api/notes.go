package api

import (
	"errors"
	"net/http"

	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
)

func (a *API) listNotes(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	c.WaitBriefly(r.Context())
	notes, err := a.Captures.Notes(c)
	if err != nil {
		return err
	}
	return writePage(w, r, notes)
}

func (a *API) putNote(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	var body store.Note
	t, err := c.RequestedTransaction(r)
	if err = errors.Join(err, httpx.ReadJSON(w, r, &body)); err != nil {
		return err
	}
	note, err := a.Captures.SetNote(c, t, body.Text)
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, note)
}
