package api

import (
	"net/http"

	"starhash/captures"
	"starhash/internal/probe/delivery"
	"starhash/server/internal/httpx"
)

func (a *API) getLive(w http.ResponseWriter, r *http.Request) error {
	return a.writeLive(w, http.StatusOK, r.URL.Query().Get("site"))
}

func (a *API) writeLive(w http.ResponseWriter, code int, site string) error {
	status, err := a.Live.StatusOf(site)
	if err != nil {
		return err
	}
	return httpx.JSON(w, code, status)
}

func (a *API) playSample(w http.ResponseWriter, _ *http.Request) error {
	data, err := captures.Samples()[0].Data()
	if err == nil {
		err = a.Sources.Play(data)
	}
	if err != nil {
		return err
	}
	return a.writeLive(w, http.StatusAccepted, delivery.DefaultSite)
}
