package pages

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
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

// seriesList is listRows for a series. Each row gets the description of its own capture.
func seriesList(s collection.Series, described []*web.Capture, view string, found indexes.ChainPage, fields []string) (web.List, error) {
	list := web.List{View: view, Offset: found.Offset, Total: found.Total}
	for from, to := 0, 0; from < len(found.Items); from = to {
		link := found.Links[from]
		for to < len(found.Items) && found.Links[to] == link {
			to++
		}
		part, err := listRows(s.Captures[link], view, indexes.Page{Items: found.Items[from:to]}, fields...)
		if err != nil {
			return list, err
		}
		for _, row := range part.Rows {
			row.Capture = described[link]
			list.Rows = append(list.Rows, row)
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
func (p *Pages) rowsPart(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	return p.seriesRows(w, r, collection.Alone(c))
}

// seriesRows serves the rows of a series. With "locate", and "in" for its capture, it also says which row holds
// that frame or transaction, and what it is called in the last recording that has it.
func (p *Pages) seriesRows(w http.ResponseWriter, r *http.Request, s collection.Series) error {
	const maxRows = 300
	view := cmp.Or(r.URL.Query().Get("view"), "flows")
	kind, known := indexes.Kinds[view]
	offset, badOffset := httpx.QueryInt(r, "offset", 0, -maxRows)
	limit, badLimit := httpx.QueryInt(r, "limit", templates.PageRows, 0)
	if err := errors.Join(badOffset, badLimit); err != nil || !known {
		return cmp.Or(err, httpx.Errorf(http.StatusBadRequest, "view must be flows, transactions or frames"))
	}
	all := p.Captures.DescribeSeries(s)
	described, located := all[len(all)-1], locate(s, kind, r.URL.Query().Get("in"), r.URL.Query().Get("locate"))
	request := indexes.Request{Offset: offset, Limit: min(limit, maxRows), TimeLimit: filterTimeLimit, Locate: located.item}
	found, err := s.ReadList(r, kind, request, located.link)
	if err != nil {
		return err
	}
	fields, _ := requestedColumns(r, s.Current()) // the page has shown the notices
	list, err := seriesList(s, all, view, found, fields)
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
			rows[i].Legs = append(rows[i].Legs, draw(web.Row{Capture: row.Capture, Legs: row.Legs[j : j+1]}))
		}
	}
	body := map[string]any{
		"total": found.Total, "offset": found.Offset, "rows": rows, "progress": found.Progress, "row": found.Row, "found": found.Found,
		"unsorted": kind == indexes.Frames && found.Total > indexes.MaxSortedFrames, "start": described.Summary.Start.UnixMicro(),
		"located": located, "name": described.Name,
	}
	if found.Total == 0 && err == nil {
		for _, earlier := range all[:len(all)-1] {
			described.Transactions += earlier.Transactions
		}
		body["empty"], err = httpx.Render(r.Context(), templates.Empty(described, view, r.URL.Query().Get("filter")))
	}
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, body)
}

// location is a frame or a transaction in a series. It is zero if there is no such one.
type location struct {
	Capture string `json:"capture"`
	Key     string `json:"key"`
	link    int
	// item is the one that stands for it in the list.
	item *int
}

// locate finds a frame number or a transaction ID of a capture, or with "" of the last one.
func locate(s collection.Series, kind indexes.Kind, capture, key string) location {
	capture = cmp.Or(capture, s.Current().ID)
	link := slices.IndexFunc(s.Captures, func(c collection.Capture) bool { return c.ID == capture })
	if link < 0 {
		return location{}
	}
	if number, err := strconv.Atoi(key); kind == indexes.Frames && err == nil && number > 0 {
		return location{capture, key, link, &number}
	}
	t := s.Links[link].Transaction(key)
	if t == nil || kind == indexes.Frames {
		return location{}
	}
	latest := s.Latest(indexes.Place{Link: link, Position: t.Position})
	t = s.Links[latest.Link].TransactionAt(latest.Position)
	found := location{s.Links[latest.Link].ID, t.ID, latest.Link, &t.Position}
	if kind == indexes.Flows {
		found.item = &t.Legs[0]
	}
	return found
}
