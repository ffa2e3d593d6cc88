package api

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"net/http"
	"path"
	"strconv"
	"strings"

	"starhash/dissect"
	"starhash/internal/report/comments"
	"starhash/internal/report/render"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/shares"
	"starhash/web"
)

func (a *API) download(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	mask, err := requestedMask(r)
	if err != nil {
		return err
	}
	commented := query.Get("comments") == "true"
	if query.Has("comments") && !commented && query.Get("comments") != "false" {
		return httpx.Errorf(http.StatusBadRequest, "comments must be true or false")
	}
	if mask == nil && !commented && cmp.Or(query.Get("filter"), query.Get("format"), query.Get("transaction"), query.Get("flow"), query.Get("frame")) == "" {
		return a.downloadOriginal(w, r)
	}
	return a.exports.Limit(a.Captures.Handler(func(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
		return export(w, r, c, mask, commented)
	}))(w, r)
}

func export(w http.ResponseWriter, r *http.Request, c collection.Capture, mask *shares.Options, commented bool) error {
	query := r.URL.Query()
	if err := c.WaitReadable(r.Context()); err != nil {
		return err
	}
	selection, ofFrames, err := requestedSelection(r, c, mask != nil)
	if err != nil {
		return err
	}
	name := strings.TrimSuffix(c.Stored.Name, ".gz")
	name = strings.TrimSuffix(name, path.Ext(name)) + "-" + cmp.Or(query.Get("transaction"), query.Get("flow"), query.Get("frame"), "export")
	format := cmp.Or(query.Get("format"), "pcapng")
	contentType := map[string]string{"pcapng": httpx.PcapngType, "csv": "text/csv; charset=utf-8", "jsonl": "application/jsonl"}[format]
	if contentType == "" {
		return httpx.Errorf(http.StatusBadRequest, "format must be pcapng, csv or jsonl")
	}
	if commented && format != "pcapng" {
		return httpx.Errorf(http.StatusBadRequest, "only a pcapng can have comments")
	}
	write := func(packets func(io.Writer) error) error {
		if commented {
			return comments.Write(r.Context(), w, dissect.Options{DecodeAs: c.Stored.DecodeAs}, "", packets)
		}
		return packets(w)
	}
	if mask != nil {
		if format != "pcapng" || ofFrames {
			return httpx.Errorf(http.StatusBadRequest, "only a pcapng of transactions or flows can be masked")
		}
		httpx.SetAttachment(w, "masked.pcapng", httpx.PcapngType) // the capture's name may name the subscriber
		return write(func(out io.Writer) error { return writeMasked(out, r, c, selection.Transactions, *mask) })
	}
	fields := web.ColumnNames(query.Get("columns"))
	if len(fields) > web.MaxColumns {
		return httpx.Errorf(http.StatusBadRequest, "columns may name at most %d fields", web.MaxColumns)
	}
	frames, err := c.Columns(fields...)
	if err != nil {
		return err
	}
	httpx.SetAttachment(w, name+"."+format, contentType)
	if format == "pcapng" {
		return write(func(out io.Writer) error { return c.Export(r.Context(), out, selection) })
	}
	return writeRows(c, frames, render.NewRows(bufio.NewWriter(w), format == "csv", ofFrames, fields...), selection)
}

// requestedMask returns nil for a download that is not masked. It refuses
// any value but true and false, so that a typing error cannot leave data unmasked.
func requestedMask(r *http.Request) (*shares.Options, error) {
	query := r.URL.Query()
	for _, name := range []string{"masked", "hideText"} {
		if value := query.Get(name); query.Has(name) && value != "true" && value != "false" {
			return nil, httpx.Errorf(http.StatusBadRequest, "%s must be true or false", name)
		}
	}
	options, err := shares.OptionsOf(query)
	if err != nil || query.Get("masked") != "true" && !options.HideText && !query.Has("showText") {
		return nil, err
	}
	if !options.Masked {
		return nil, httpx.Errorf(http.StatusBadRequest, "hideText and showText need a masked download")
	}
	return &options, options.Check()
}

func writeMasked(w io.Writer, r *http.Request, c collection.Capture, positions []int, mask shares.Options) error {
	options := dissect.MaskOptions{HideText: mask.HideText}
	_, _, err := c.IsolateShowing(r.Context(), w, positions, options, mask.ShowText)
	if errors.Is(err, dissect.ErrTooLong) {
		return httpx.Errorf(http.StatusRequestEntityTooLarge, "too much is selected for a masked download: %v", err)
	}
	return err
}

// requestedSelection returns what a download asks for: one frame, transaction or flow, or all that a filter matches.
func requestedSelection(r *http.Request, c collection.Capture, masked bool) (selection dissect.Selection, ofFrames bool, err error) {
	query := r.URL.Query()
	if text := query.Get("frame"); text != "" {
		number, _ := strconv.Atoi(text)
		_, err := c.FindFrame(text)
		return dissect.Selection{Frames: []int{number}}, true, err
	}
	if id := cmp.Or(query.Get("transaction"), query.Get("flow")); id != "" {
		t, err := c.FindTransaction(id)
		if err != nil {
			return selection, false, err
		}
		if selection.Transactions = t.Legs; query.Has("transaction") {
			selection.Transactions = []int{t.Position}
		}
		return selection, false, nil
	}
	of := "frames"
	if masked {
		of = "transactions"
	}
	kind, known := indexes.Kinds[cmp.Or(query.Get("of"), of)]
	if !known {
		return selection, false, httpx.Errorf(http.StatusBadRequest, "\"of\" must be frames, transactions or flows")
	}
	found, err := c.ReadList(r, kind, indexes.Everything)
	switch kind {
	case indexes.Frames:
		selection.Frames = found.Items
	case indexes.Transactions:
		selection.Transactions = found.Items
	case indexes.Flows:
		for _, head := range found.Items {
			selection.Transactions = append(selection.Transactions, c.FlowAt(head)...)
		}
	}
	return selection, kind == indexes.Frames, err
}

func writeRows(c collection.Capture, frames *dissect.Columns, rows *render.Rows, selection dissect.Selection) error {
	for _, position := range selection.Transactions {
		if err := rows.Transaction(c.TransactionAt(position)); err != nil {
			return err
		}
	}
	for _, number := range selection.Frames {
		f, err := frames.Frame(number)
		if err == nil {
			err = rows.Frame(f)
		}
		if err != nil {
			return err
		}
	}
	return rows.Flush()
}
