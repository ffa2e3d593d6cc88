package api

import (
	"net/http"
	"slices"
	"strings"

	"starhash/dissect"
	"starhash/server/internal/httpx"
)

// listFields puts the names that begin with the filter before those that only contain it.
func listFields(w http.ResponseWriter, r *http.Request) error {
	part := strings.ToLower(r.URL.Query().Get("filter"))
	var ranked [3][]dissect.Field
	for _, f := range dissect.Fields() {
		switch name := strings.ToLower(f.Name); {
		case strings.HasPrefix(name, part):
			ranked[0] = append(ranked[0], f)
		case strings.Contains(name, part) && strings.Count(name, ".") == 1 && !strings.HasPrefix(name, "gsm_ss"):
			ranked[1] = append(ranked[1], f)
		case strings.Contains(name, part):
			ranked[2] = append(ranked[2], f)
		}
	}
	return writePage(w, r, slices.Concat(ranked[:]...))
}

// checkFilter answers 200 even for an invalid filter, because it is called while the user types.
func checkFilter(w http.ResponseWriter, r *http.Request) error {
	filter, err := dissect.ParseFilter(r.URL.Query().Get("filter"))
	reading, _ := filter.Search()
	return httpx.JSON(w, http.StatusOK, map[string]any{"expression": filter.String(), "reading": reading, "fault": err})
}
