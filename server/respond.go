package server

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"

	"github.com/a-h/templ"
)

type handler func(http.ResponseWriter, *http.Request) error

func (s *Server) handle(serve handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		out := &patientWriter{ResponseWriter: w}
		switch err := serve(out, r); {
		case err == nil:
		case out.started:
			panic(http.ErrAbortHandler) // a cut-off download must not look whole
		default:
			s.fail(out, r, err)
		}
	}
}

func reply(w http.ResponseWriter, status int, value any) error {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	return json.NewEncoder(w).Encode(value)
}

// listing is the shape of every list in the API.
type listing[T any] struct {
	Total int `json:"total"`
	Items []T `json:"items"`
}

// replyPart answers with the part of a list that the request asks for.
func replyPart[T any](w http.ResponseWriter, r *http.Request, all []T) error {
	offset, limit, err := window(r)
	if err != nil {
		return err
	}
	offset = min(offset, len(all))
	return reply(w, http.StatusOK, listing[T]{len(all), append([]T{}, all[offset:min(offset+limit, len(all))]...)})
}

func html(ctx context.Context, component templ.Component) (string, error) {
	var out bytes.Buffer
	err := component.Render(ctx, &out)
	return out.String(), err
}

func page(w http.ResponseWriter, r *http.Request, status int, component templ.Component) error {
	text, err := html(r.Context(), component)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_, err = io.WriteString(w, text)
	return err
}
