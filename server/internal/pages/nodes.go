package pages

import (
	"net/http"

	"starhash/server/internal/httpx"
	"starhash/templates"
)

func (p *Pages) nodesPage(w http.ResponseWriter, r *http.Request) error {
	offset, err := httpx.QueryInt(r, "offset", 0, 0)
	if err != nil {
		return err
	}
	entries := p.Captures.NodeNames().Entries()
	return httpx.HTML(w, r, http.StatusOK, templates.Nodes(p.shell("Node names", "Nodes"), entries, min(offset, len(entries))))
}
