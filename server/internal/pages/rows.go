package pages

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"

	"starhash/dissect"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/templates"
	"starhash/web"
)

// listRows loads the frames or transactions of a page of a list. Frames also get the values of fields.
func listRows(c collection.Capture, view string, found indexes.Page, fields ...string) (web.List, error) {
	frames, err := c.Columns(fields...)
	if err != nil {
		return web.List{}, err
	}
	list := web.List{View: view, Offset: found.Offset, Total: found.Total, Rows: make([]web.Row, len(found.Items))}
	for i, item := range found.Items {
		switch row := &list.Rows[i]; view {
		case "frames":
			if row.Frame, err = frames.Frame(item); err != nil {
				return list, err
			}
		case "flows":
			row.Legs = c.Legs(c.TransactionAt(item))
		default:
			row.Legs = []*dissect.Transaction{c.TransactionAt(item)}
		}
	}
	return list, nil
}

// renderedRow is the HTML of a row, and for a flow that of each of its legs.
type renderedRow struct {
	HTML string   `json:"html"`
	Legs []string `json:"legs"`
}

// rowsPart serves the rows that the list's script fetches as it scrolls.
// With "locate", it also says which row holds that frame or transaction.
func (p *Pages) rowsPart(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	const maxRows = 300
	view := cmp.Or(r.URL.Query().Get("view"), "flows")
	kind, known := indexes.Kinds[view]
	offset, badOffset := httpx.QueryInt(r, "offset", 0, -maxRows)
	limit, badLimit := httpx.QueryInt(r, "limit", templates.PageRows, 0)
	if err := errors.Join(badOffset, badLimit); err != nil || !known {
		return cmp.Or(err, httpx.Errorf(http.StatusBadRequest, "view must be flows, transactions or frames"))
	}
	described := p.Captures.Describe(c)
	request := indexes.Request{Offset: offset, Limit: min(limit, maxRows), TimeLimit: filterTimeLimit, Locate: locate(c, kind, r.URL.Query().Get("locate"))}
	found, err := c.ReadList(r, kind, request)
	if err != nil {
		return err
	}
	fields, _ := requestedColumns(r, c) // the page has shown the notices
	list, err := listRows(c, view, found, fields...)
	if err != nil {
		return err
	}
	draw := func(row web.Row) string {
		text, failure := httpx.Render(r.Context(), templates.Row(described, row))
		err = errors.Join(err, failure)
		return text
	}
	rows := make([]renderedRow, len(list.Rows))
	for i, row := range list.Rows {
		rows[i] = renderedRow{draw(row), []string{}}
		for j := 0; j < len(row.Legs) && len(row.Legs) > 1; j++ {
			rows[i].Legs = append(rows[i].Legs, draw(web.Row{Legs: row.Legs[j : j+1]}))
		}
	}
	body := map[string]any{
		"total": found.Total, "offset": found.Offset, "rows": rows, "progress": found.Progress, "row": found.Row, "found": found.Found,
		"unsorted": kind == indexes.Frames && found.Total > indexes.MaxSortedFrames, "start": described.Summary.Start.UnixMicro(),
	}
	if found.Total == 0 && err == nil {
		body["empty"], err = httpx.Render(r.Context(), templates.Empty(described, view, r.URL.Query().Get("filter")))
	}
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, body)
}

// locate returns the list item for a frame number or a transaction ID, or nil if there is none.
func locate(c collection.Capture, kind indexes.Kind, key string) *int {
	if number, err := strconv.Atoi(key); kind == indexes.Frames && err == nil && number > 0 {
		return &number
	}
	switch t := c.Transaction(key); {
	case t == nil || kind == indexes.Frames:
		return nil
	case kind == indexes.Flows:
		return &t.Legs[0]
	default:
		return &t.Position
	}
}
