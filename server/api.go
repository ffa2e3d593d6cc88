package server

import (
	"errors"
	"io"
	"net/http"
	"strconv"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/server/internal/library"
	"starhash/templates"
	"starhash/web"
)

var listKinds = map[string]library.Kind{"frames": library.Frames, "transactions": library.Transactions, "flows": library.Flows}

// read gives a page of the list that the request's filter and sort ask for.
func (c capture) read(r *http.Request, kind library.Kind, request library.Request) (library.Page, error) {
	query := r.URL.Query()
	list, err := c.List(kind, query.Get("filter"))
	if err != nil {
		return library.Page{}, err
	}
	if request.Sort = query.Get("sort"); !library.Sortable(kind, request.Sort) {
		return library.Page{}, refuse(http.StatusBadRequest, "this list cannot be sorted by %q", request.Sort)
	}
	return list.Read(r.Context(), request)
}

// replyList waits for the index, so that a program never takes part of a file for all of it.
func replyList[T any](w http.ResponseWriter, r *http.Request, c capture, kind library.Kind, item func(int) (T, error)) error {
	offset, limit, err := window(r)
	if err != nil {
		return err
	}
	c.Whole(r.Context())
	found, err := c.read(r, kind, library.Request{Offset: offset, Limit: limit})
	items := make([]T, len(found.Items))
	for i := 0; i < len(items) && err == nil; i++ {
		items[i], err = item(found.Items[i])
	}
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, listing[T]{found.Total, items})
}

func (s *Server) listTransactions(w http.ResponseWriter, r *http.Request, c capture) error {
	kind := library.Transactions
	if r.URL.Query().Get("flows") == "true" {
		kind = library.Flows
	}
	return replyList(w, r, c, kind, func(position int) (*dissect.Transaction, error) { return c.TransactionAt(position), nil })
}

func (s *Server) listFrames(w http.ResponseWriter, r *http.Request, c capture) error {
	return replyList(w, r, c, library.Frames, func(number int) (*dissect.Frame, error) { return c.Frame(number, false) })
}

func (c capture) transaction(id string) (*dissect.Transaction, error) {
	if t := c.Transaction(id); t != nil {
		return t, nil
	}
	return nil, refuse(http.StatusNotFound, "this capture has no transaction %.40q", id)
}

func (c capture) awaitTransaction(r *http.Request) (*dissect.Transaction, error) {
	c.Whole(r.Context())
	return c.transaction(chi.URLParam(r, "tx"))
}

func (c capture) frame(text string) (*dissect.Frame, error) {
	number, _ := strconv.Atoi(text) // what is no number is no frame
	f, err := c.Frame(number, true)
	if errors.Is(err, dissect.ErrNotFound) {
		return nil, refuse(http.StatusNotFound, "this capture has no frame %.40q; it has %d", text, c.Summary().Frames)
	}
	return f, err
}

func (s *Server) getTransaction(w http.ResponseWriter, r *http.Request, c capture) error {
	t, err := c.awaitTransaction(r)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, t)
}

func (s *Server) getFrame(w http.ResponseWriter, r *http.Request, c capture) error {
	c.Whole(r.Context())
	f, err := c.frame(chi.URLParam(r, "n"))
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, f)
}

func (c capture) awaitFlow(r *http.Request) (explain.Flow, *explain.Leg, error) {
	t, err := c.awaitTransaction(r)
	if err != nil {
		return nil, nil, err
	}
	return explain.Load(c.Capture, t)
}

func (s *Server) getStory(w http.ResponseWriter, r *http.Request, c capture) error {
	flow, leg, err := c.awaitFlow(r)
	if err != nil {
		return err
	}
	story := explain.Tell(flow, leg)
	body := map[string]any{"sentence": story.Sentence, "reasons": append([]string{}, story.Reasons...), "messages": leg.Messages, "origin": nil}
	if failure := flow.Failure(); failure != nil {
		body["origin"] = map[string]any{"node": failure.Message.From, "frame": failure.Message.Frame, "transaction": failure.Leg.ID}
	}
	return reply(w, http.StatusOK, body)
}

func (s *Server) getLadder(w http.ResponseWriter, r *http.Request, c capture) error {
	flow, leg, err := c.awaitFlow(r)
	if err != nil {
		return err
	}
	switch r.URL.Query().Get("format") {
	case "svg":
		attach(w, "ladder-"+leg.ID+".svg", "image/svg+xml")
		return templates.Ladder(web.NewLadder(flow), 0, nil).Render(r.Context(), w)
	case "", "text":
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		_, err = io.WriteString(w, web.Ticket(flow, leg))
		return err
	}
	return refuse(http.StatusBadRequest, "format must be text or svg")
}
