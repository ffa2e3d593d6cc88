package api

import (
	"net/http"
	"slices"
	"strings"

	"starhash/internal/report/nodes"
	"starhash/server/internal/httpx"
)

func (a *API) listNodes(w http.ResponseWriter, r *http.Request) error {
	switch r.URL.Query().Get("format") {
	case "csv":
		httpx.SetAttachment(w, "nodes.csv", "text/csv; charset=utf-8")
		return a.Captures.NodeNames().WriteCSV(w)
	case "", "json":
		part := strings.ToLower(r.URL.Query().Get("filter"))
		return writePage(w, r, slices.DeleteFunc(a.Captures.NodeNames().Entries(), func(entry nodes.Entry) bool {
			return !strings.Contains(strings.ToLower(entry.Address+"\n"+entry.Name), part)
		}))
	}
	return httpx.Errorf(http.StatusBadRequest, "format must be json or csv")
}

func (a *API) nameNode(w http.ResponseWriter, r *http.Request) error {
	var body nodes.Entry
	if err := httpx.ReadJSON(w, r, &body); err != nil {
		return err
	}
	entry, err := nodes.ParseEntry(body.Address, body.Name)
	if err != nil {
		return httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	if err := a.Captures.NameNodes(entry); err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, entry)
}

func (a *API) importNodes(w http.ResponseWriter, r *http.Request) error {
	body, err := httpx.ReadBody(w, r, nodes.MaxFileSize)
	if err != nil {
		return err
	}
	file, err := nodes.ReadCSV(body)
	if err != nil {
		return httpx.Errorf(http.StatusBadRequest, "nothing was imported: %v", err)
	}
	if err := a.Captures.NameNodes(file.Entries...); err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, map[string]any{"total": len(file.Entries), "items": file.Entries, "remarks": append([]string{}, file.Remarks...)})
}
