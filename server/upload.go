package server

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
	"starhash/server/internal/store"
)

func (s *Server) add(c store.Capture, content io.Reader) (stored store.Capture, existed bool, err error) {
	c.Name = cmp.Or(cleanName(c.Name), "capture")
	if stored, existed, err = s.store.Add(c, content, s.config.MaxUpload); err != nil {
		return stored, false, err
	}
	// If the library is full, indexing begins when the capture is first opened.
	if open, err := s.library.Acquire(stored); err == nil {
		open.Release()
	}
	return stored, existed, nil
}

func (s *Server) created(w http.ResponseWriter, c store.Capture, content io.Reader) error {
	stored, existed, err := s.add(c, content)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/c/"+stored.ID)
	return reply(w, http.StatusCreated, map[string]any{"id": stored.ID, "url": "/c/" + stored.ID, "existed": existed})
}

func (s *Server) upload(w http.ResponseWriter, r *http.Request) error {
	const multipartOverhead = 64 << 10
	query := r.URL.Query()
	c := store.Capture{Name: query.Get("name"), Source: store.Upload, DecodeAs: append(query["decodeAs"], s.config.DecodeAs...)}
	if err := validateRules(c.DecodeAs); err != nil {
		return err
	}
	if r.ContentLength-multipartOverhead > s.config.MaxUpload {
		return &store.TooLargeError{Limit: s.config.MaxUpload}
	}
	release, err := take(r.Context(), s.uploading, "uploads")
	if err != nil {
		return err
	}
	defer release()
	var content io.Reader = patient(w, r)
	if kind, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind == "multipart/form-data" {
		part, err := filePart(multipart.NewReader(io.LimitReader(content, s.config.MaxUpload+multipartOverhead), parameters["boundary"]))
		if err != nil {
			return refuse(http.StatusBadRequest, "the form holds no file: %v", err)
		}
		content, c.Name = part, cmp.Or(c.Name, part.FileName())
	}
	if err = s.created(w, c, content); errors.As(err, new(*capfile.NotCaptureError)) {
		// A browser shows no answer that comes while it is still sending.
		_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(2 * time.Second))
		_, _ = io.Copy(io.Discard, io.LimitReader(r.Body, s.config.MaxUpload))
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

func (s *Server) addSample(w http.ResponseWriter, r *http.Request) error {
	sample := captures.Sample{File: chi.URLParam(r, "name")}
	data, err := sample.Data()
	if err != nil {
		return refuse(http.StatusNotFound, "there is no such sample; the home page lists them")
	}
	return s.created(w, store.Capture{Name: sample.File, Source: store.Sample}, bytes.NewReader(data))
}
