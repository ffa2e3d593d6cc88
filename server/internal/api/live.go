package api

import (
	"context"
	"net/http"
	"net/url"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/captures"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
)

func (a *API) getLive(w http.ResponseWriter, _ *http.Request) error {
	return httpx.JSON(w, http.StatusOK, a.Recorder.Status())
}

// receiveProbe sets no read deadline, because a network may be quiet for hours. TCP keep-alives detect a dead probe.
func (a *API) receiveProbe(w http.ResponseWriter, r *http.Request) error {
	name, _ := url.PathUnescape(chi.URLParam(r, "name"))
	if name == "" || name != collection.CleanName(name) || len(name) > 64 {
		return httpx.Errorf(http.StatusBadRequest, "a probe's name must be 1 to 64 plain characters")
	}
	control := http.NewResponseController(w)
	defer context.AfterFunc(a.Running, func() { _ = control.SetReadDeadline(time.Now()) })()
	packets, err := a.Recorder.Stream("probe "+name, r.Body)
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, map[string]int{"packets": packets})
}

func (a *API) playSample(w http.ResponseWriter, _ *http.Request) error {
	data, err := captures.Samples()[0].Data()
	if err == nil {
		err = a.Recorder.Play(data)
	}
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusAccepted, a.Recorder.Status())
}
