package httpx

import (
	"bytes"
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
)

// ReadBody reads a request's body of at most limit bytes.
func ReadBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	body, err := readUpTo(w, r, limit+1)
	if int64(len(body)) > limit {
		return nil, Errorf(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d bytes", limit)
	}
	return body, err
}

// ReadJSON decodes the body into value. An empty body leaves value unchanged.
func ReadJSON(w http.ResponseWriter, r *http.Request, value any) error {
	body, err := ReadBody(w, r, 128<<10)
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(value); err != nil {
		return Errorf(http.StatusBadRequest, "the body is not the JSON that this route takes: %v", err)
	}
	return nil
}

// QueryInt reads a whole number from the query, or returns fallback if it is absent.
func QueryInt(r *http.Request, name string, fallback, minimum int) (int, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return fallback, nil
	}
	n, err := strconv.ParseInt(text, 10, 48)
	if err != nil || int(n) < minimum {
		return 0, Errorf(http.StatusBadRequest, "%s must be a whole number from %d up", name, minimum)
	}
	return int(n), nil
}

// WantsJSON reports whether an error should be answered in JSON rather than with a page.
func WantsJSON(r *http.Request) bool {
	return strings.HasPrefix(r.URL.Path, "/api/") || r.URL.Path == "/metrics" || r.URL.Path == "/healthz" || r.Header.Get("Accept") == "application/json"
}
