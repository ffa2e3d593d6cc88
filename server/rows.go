package server

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"

	"starhash/dissect"
	"starhash/server/internal/library"
	"starhash/templates"
	"starhash/web"
)

func (c capture) rows(view string, found library.Page) (web.List, error) {
	list := web.List{View: view, Offset: found.Offset, Total: found.Total, Rows: make([]web.Row, len(found.Items))}
	for i, item := range found.Items {
		switch row := &list.Rows[i]; view {
		case "frames":
			var err error
			if row.Frame, err = c.Frame(item, false); err != nil {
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

// renderedRow is a row as the script takes it, with the rows that it unfolds into.
type renderedRow struct {
	HTML string   `json:"html"`
	Legs []string `json:"legs"`
}

// rowsPart serves the virtual list. With "locate", it also gives the row of that frame or transaction.
func (s *Server) rowsPart(w http.ResponseWriter, r *http.Request, c capture) error {
	const mostRows = 300
	view := cmp.Or(r.URL.Query().Get("view"), "flows")
	kind, known := listKinds[view]
	offset, badOffset := number(r, "offset", 0, -mostRows)
	limit, badLimit := number(r, "limit", templates.PageRows, 0)
	if err := errors.Join(badOffset, badLimit); err != nil || !known {
		return cmp.Or(err, refuse(http.StatusBadRequest, "view must be flows, transactions or frames"))
	}
	described := s.describeOpen(c)
	request := library.Request{Offset: offset, Limit: min(limit, mostRows), Patience: patience, Locate: c.locate(kind, r.URL.Query().Get("locate"))}
	found, err := c.read(r, kind, request)
	if err != nil {
		return err
	}
	list, err := c.rows(view, found)
	if err != nil {
		return err
	}
	draw := func(row web.Row) string {
		text, failure := html(r.Context(), templates.Row(described, row))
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
		"unsorted": kind == library.Frames && found.Total > library.MostSortedFrames, "start": described.Summary.Start.UnixMicro(),
	}
	if found.Total == 0 && err == nil {
		body["empty"], err = html(r.Context(), templates.Empty(described, view, r.URL.Query().Get("filter")))
	}
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, body)
}

func (c capture) locate(kind library.Kind, key string) *int {
	if number, err := strconv.Atoi(key); kind == library.Frames && err == nil && number > 0 {
		return &number
	}
	switch t := c.Transaction(key); {
	case t == nil || kind == library.Frames:
		return nil
	case kind == library.Flows:
		return &t.Legs[0]
	default:
		return &t.Position
	}
}
