package api

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/internal/probe/delivery"
	"starhash/server/internal/access"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
)

// maxDeliveries bounds those that are unpacked and stored at once.
const maxDeliveries = 32

// SenderRoutes adds the routes that take packets.
func (a *API) SenderRoutes(r httpx.Router) {
	a.deliveries = httpx.NewLimiter(maxDeliveries, "deliveries", time.Second)
	r.Handle("POST", "/api/live/probes/{name}", a.receiveStream)
	r.Handle("POST", "/api/live/probes/{name}/batches", a.receiveDelivery)
}

// receiveStream sets no read deadline, because a network may be quiet for hours. TCP keep-alives detect a dead sender.
func (a *API) receiveStream(w http.ResponseWriter, r *http.Request) error {
	name, _ := url.PathUnescape(chi.URLParam(r, "name"))
	if name == "" || name != collection.CleanName(name) || len(name) > delivery.MaxNameLength {
		return httpx.Errorf(http.StatusBadRequest, "a probe's name must be 1 to %d plain characters", delivery.MaxNameLength)
	}
	if err := access.CheckSender(r, name, delivery.DefaultSite); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(a.Running)
	defer cancel()
	go access.WatchSender(ctx, r, a.Tokens.ProbeTokens, cancel)
	control := http.NewResponseController(w)
	defer context.AfterFunc(ctx, func() { _ = control.SetReadDeadline(time.Now()) })()
	packets, err := a.Sources.Stream("probe "+name, r.Body)
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, map[string]int{"packets": packets})
}

func (a *API) receiveDelivery(w http.ResponseWriter, r *http.Request) error {
	body, err := httpx.ReadBody(w, r, delivery.MaxSize)
	if err != nil {
		return err
	}
	d, err := delivery.Parse(chi.URLParam(r, "name"), body)
	if err != nil {
		return httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	if err := access.CheckSender(r, d.Probe, d.Site); err != nil {
		return err
	}
	release, err := a.deliveries.Acquire(r.Context())
	if err != nil {
		return err
	}
	defer release()
	if err := a.Live.Deliver(r.Context(), d); err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, map[string]bool{"stored": true})
}

func (a *API) listProbeTokens(w http.ResponseWriter, r *http.Request) error {
	tokens, err := a.Tokens.ProbeTokens()
	if err != nil {
		return err
	}
	return writePage(w, r, tokens)
}

func (a *API) createProbeToken(w http.ResponseWriter, r *http.Request) error {
	var body struct {
		Probe string `json:"probe"`
		Site  string `json:"site"`
	}
	if err := httpx.ReadJSON(w, r, &body); err != nil {
		return err
	}
	probe, site := strings.TrimSpace(body.Probe), strings.TrimSpace(body.Site)
	err := delivery.CheckProbeName(probe)
	if err == nil && site != "" {
		err = delivery.CheckSiteName(site)
	}
	if err != nil {
		return httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	token, text, err := a.Tokens.AddProbeToken(probe, site)
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusCreated, struct {
		store.ProbeToken
		Token string `json:"token"`
	}{token, text})
}

func (a *API) revokeProbeToken(w http.ResponseWriter, r *http.Request) error {
	id := chi.URLParam(r, "id")
	if err := a.Tokens.RevokeProbeToken(id); errors.Is(err, store.ErrNotFound) {
		return httpx.Errorf(http.StatusNotFound, "there is no such token; it may have been revoked")
	} else if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, map[string]string{"id": id})
}
