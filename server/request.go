package server

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strconv"
)

// readBody reads a request of limited size.
func readBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	body, err := io.ReadAll(io.LimitReader(patient(w, r), limit+1))
	if int64(len(body)) > limit {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d bytes", limit)
	}
	return body, err
}

// readJSON leaves value as it is if there is no body.
func readJSON(w http.ResponseWriter, r *http.Request, value any) error {
	body, err := readBody(w, r, 128<<10)
	if err != nil || len(bytes.TrimSpace(body)) == 0 {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(value); err != nil {
		return refuse(http.StatusBadRequest, "the body is not the JSON that this route takes: %v", err)
	}
	return nil
}

// number reads a query parameter that may be absent.
func number(r *http.Request, name string, fallback, least int) (int, error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return fallback, nil
	}
	n, err := strconv.ParseInt(text, 10, 48)
	if err != nil || int(n) < least {
		return 0, refuse(http.StatusBadRequest, "%s must be a whole number from %d up", name, least)
	}
	return int(n), nil
}

func window(r *http.Request) (offset, limit int, err error) {
	const usualLimit, mostItems = 100, 10_000
	if offset, err = number(r, "offset", 0, 0); err == nil {
		limit, err = number(r, "limit", usualLimit, 0)
	}
	return offset, min(limit, mostItems), err
}
