package api

import (
	"bytes"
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

func writeAdded(w http.ResponseWriter, added store.Added) error {
	w.Header().Set("Location", "/c/"+added.ID)
	return httpx.JSON(w, http.StatusCreated, map[string]any{"id": added.ID, "url": "/c/" + added.ID, "existed": added.Existed, "mended": added.Mended})
}

func (a *API) upload(w http.ResponseWriter, r *http.Request) error {
	const multipartOverhead = 1 << 20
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
		form := multipart.NewReader(io.LimitReader(content, a.Captures.MaxUpload+multipartOverhead), parameters["boundary"])
		added, err := a.Captures.AddFiles(c, fileParts(form))
		if err != nil {
			return err
		}
		return writeAdded(w, added)
	}
	added, err := a.Captures.Add(c, content)
	if err == nil {
		return writeAdded(w, added)
	}
	if errors.As(err, new(*capfile.NotCaptureError)) {
		// A browser ignores a response that arrives while it is still sending, so read on for a moment.
		_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(2 * time.Second))
		_, _ = io.Copy(io.Discard, io.LimitReader(r.Body, a.Captures.MaxUpload))
	}
	return err
}

// fileParts gives the files of a form, and passes over its other fields.
func fileParts(form *multipart.Reader) store.Files {
	count := 0
	return func() (string, io.Reader, error) {
		for {
			part, err := form.NextPart()
			switch {
			case err != nil && count == 0:
				return "", nil, httpx.Errorf(http.StatusBadRequest, "the form holds no file: %v", err)
			case err == io.EOF: //nolint:errorlint // A wrapped io.EOF is a form that was cut short.
				return "", nil, err
			case err != nil:
				return "", nil, httpx.Errorf(http.StatusBadRequest, "the form cannot be read to its end (%v); nothing was stored", err)
			case part.FileName() == "" && part.FormName() != "file":
				continue
			case count == capfile.MaxMembers:
				return "", nil, httpx.Errorf(http.StatusRequestEntityTooLarge, "the form has more than %d files, which is the limit", count)
			}
			count++
			return part.FileName(), part, nil
		}
	}
}

func (a *API) addSample(w http.ResponseWriter, r *http.Request) error {
	sample := captures.Sample{File: chi.URLParam(r, "name")}
	data, err := sample.Data()
	if err != nil {
		return httpx.Errorf(http.StatusNotFound, "there is no such sample; the home page lists them")
	}
	added, err := a.Captures.Add(store.Capture{Name: sample.File, Source: store.Sample}, bytes.NewReader(data))
	if err != nil {
		return err
	}
	return writeAdded(w, added)
}
