package api

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/captures"
	"starhash/internal/capture/capfile"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
)

func (a *API) addCapture(w http.ResponseWriter, c store.Capture, content io.Reader) error {
	added, err := a.Captures.Add(c, content)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/c/"+added.ID)
	return httpx.JSON(w, http.StatusCreated, map[string]any{"id": added.ID, "url": "/c/" + added.ID, "existed": added.Existed, "mended": added.Mended})
}

func (a *API) upload(w http.ResponseWriter, r *http.Request) error {
	const multipartOverhead = 64 << 10
	query := r.URL.Query()
	c := store.Capture{Name: query.Get("name"), Source: store.Upload, DecodeAs: append(query["decodeAs"], a.DecodeAs...)}
	if err := collection.CheckRules(c.DecodeAs); err != nil {
		return err
	}
	if r.ContentLength-multipartOverhead > a.Captures.MaxUpload {
		return &store.TooLargeError{Limit: a.Captures.MaxUpload}
	}
	release, err := a.uploads.Acquire(r.Context())
	if err != nil {
		return err
	}
	defer release()
	content := httpx.Body(w, r)
	if kind, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind == "multipart/form-data" {
		part, err := filePart(multipart.NewReader(io.LimitReader(content, a.Captures.MaxUpload+multipartOverhead), parameters["boundary"]))
		if err != nil {
			return httpx.Errorf(http.StatusBadRequest, "the form holds no file: %v", err)
		}
		content, c.Name = part, cmp.Or(c.Name, part.FileName())
	}
	if err = a.addCapture(w, c, content); errors.As(err, new(*capfile.NotCaptureError)) {
		// A browser ignores a response that arrives while it is still sending, so read on for a moment.
		_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(2 * time.Second))
		_, _ = io.Copy(io.Discard, io.LimitReader(r.Body, a.Captures.MaxUpload))
	}
	return err
}

func filePart(form *multipart.Reader) (*multipart.Part, error) {
	for {
		if part, err := form.NextPart(); err != nil || part.FileName() != "" || part.FormName() == "file" {
			return part, err
		}
	}
}

func (a *API) addSample(w http.ResponseWriter, r *http.Request) error {
	sample := captures.Sample{File: chi.URLParam(r, "name")}
	data, err := sample.Data()
	if err != nil {
		return httpx.Errorf(http.StatusNotFound, "there is no such sample; the home page lists them")
	}
	return a.addCapture(w, store.Capture{Name: sample.File, Source: store.Sample}, bytes.NewReader(data))
}
