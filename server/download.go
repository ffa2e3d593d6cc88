package server

import (
	"bufio"
	"cmp"
	"mime"
	"net/http"
	"os"
	"path"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/report/render"
	"starhash/server/internal/library"
	"starhash/server/internal/store"
)

const pcapngType = "application/x-pcapng"

func attach(w http.ResponseWriter, name, contentType string) {
	name = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`/\<>:"|?*`, r) {
			return '_'
		}
		return r
	}, name)
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

func (s *Server) download(w http.ResponseWriter, r *http.Request, c capture) error {
	query := r.URL.Query()
	if cmp.Or(query.Get("filter"), query.Get("format"), query.Get("transaction"), query.Get("flow"), query.Get("frame")) == "" {
		return s.downloadOriginal(w, r, c)
	}
	c.Whole(r.Context())
	selection, ofFrames, err := c.selection(r)
	if err != nil {
		return err
	}
	name := strings.TrimSuffix(c.stored.Name, ".gz")
	name = strings.TrimSuffix(name, path.Ext(name)) + "-" + cmp.Or(query.Get("transaction"), query.Get("flow"), query.Get("frame"), "export")
	format := cmp.Or(query.Get("format"), "pcapng")
	contentType := map[string]string{"pcapng": pcapngType, "csv": "text/csv; charset=utf-8", "jsonl": "application/jsonl"}[format]
	if contentType == "" {
		return refuse(http.StatusBadRequest, "format must be pcapng, csv or jsonl")
	}
	attach(w, name+"."+format, contentType)
	if format == "pcapng" {
		return c.Export(r.Context(), w, selection)
	}
	return c.writeRows(render.NewRows(bufio.NewWriter(w), format == "csv", ofFrames), selection)
}

func (s *Server) downloadOriginal(w http.ResponseWriter, r *http.Request, c capture) error {
	file, err := os.Open(s.store.Original(c.stored))
	if err != nil {
		return err
	}
	defer file.Close()
	name := c.stored.Name
	if c.stored.Source == store.Live {
		name += ".pcapng"
	}
	attach(w, name, "application/octet-stream")
	http.ServeContent(w, r, "", time.Time{}, file)
	return nil
}

// selection gives what a download asks for: one frame, transaction or flow, or all that a filter matches.
func (c capture) selection(r *http.Request) (selection dissect.Selection, ofFrames bool, err error) {
	query := r.URL.Query()
	if text := query.Get("frame"); text != "" {
		number, _ := strconv.Atoi(text)
		_, err := c.frame(text)
		return dissect.Selection{Frames: []int{number}}, true, err
	}
	if id := cmp.Or(query.Get("transaction"), query.Get("flow")); id != "" {
		t, err := c.transaction(id)
		if err != nil {
			return selection, false, err
		}
		if selection.Transactions = t.Legs; query.Has("transaction") {
			selection.Transactions = []int{t.Position}
		}
		return selection, false, nil
	}
	kind, known := listKinds[cmp.Or(query.Get("of"), "frames")]
	if !known {
		return selection, false, refuse(http.StatusBadRequest, "\"of\" must be frames, transactions or flows")
	}
	found, err := c.read(r, kind, library.Everything)
	switch kind {
	case library.Frames:
		selection.Frames = found.Items
	case library.Transactions:
		selection.Transactions = found.Items
	case library.Flows:
		for _, head := range found.Items {
			selection.Transactions = append(selection.Transactions, c.FlowAt(head)...)
		}
	}
	return selection, kind == library.Frames, err
}

func (c capture) writeRows(rows *render.Rows, selection dissect.Selection) error {
	for _, position := range selection.Transactions {
		if err := rows.Transaction(c.TransactionAt(position)); err != nil {
			return err
		}
	}
	for _, number := range selection.Frames {
		f, err := c.Frame(number, false)
		if err == nil {
			err = rows.Frame(f)
		}
		if err != nil {
			return err
		}
	}
	return rows.Flush()
}
