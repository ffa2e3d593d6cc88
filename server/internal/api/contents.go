package api

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/templates"
	"starhash/web"
)

// writeList answers with a page of a list. It waits for indexing, so that a client never mistakes a partial list for the whole.
func writeList[T any](w http.ResponseWriter, r *http.Request, c collection.Capture, kind indexes.Kind, item func(int) (T, error)) error {
	offset, limit, err := paging(r)
	if err != nil {
		return err
	}
	if err := c.WaitReadable(r.Context()); err != nil {
		return err
	}
	found, err := c.ReadList(r, kind, indexes.Request{Offset: offset, Limit: limit})
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	out := bufio.NewWriterSize(w, 32<<10)
	before := ""
	fmt.Fprintf(out, `{"total":%d,"items":[`, found.Total)
	for _, number := range found.Items {
		value, err := item(number)
		if err != nil {
			return err
		}
		text, err := json.Marshal(value)
		if err != nil {
			return err
		}
		_, _ = out.WriteString(before) // an error stays for the next write
		if _, err := out.Write(text); err != nil {
			return err
		}
		before = ","
	}
	_, _ = out.WriteString("]}\n")
	return out.Flush()
}

func listTransactions(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	kind := indexes.Transactions
	if r.URL.Query().Get("flows") == "true" {
		kind = indexes.Flows
	}
	return writeList(w, r, c, kind, func(position int) (*dissect.Transaction, error) { return c.TransactionAt(position), nil })
}

func listFrames(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	frames, err := c.Columns()
	if err != nil {
		return err
	}
	return writeList(w, r, c, indexes.Frames, frames.Frame)
}

func getTransaction(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	t, err := c.RequestedTransaction(r)
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, t)
}

func getFrame(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	c.WaitIndexed(r.Context())
	f, err := c.FindFrame(chi.URLParam(r, "n"))
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, f)
}

func requestedFlow(r *http.Request, c collection.Capture) (explain.Flow, *explain.Leg, error) {
	t, err := c.RequestedTransaction(r)
	if err != nil {
		return nil, nil, err
	}
	return c.LoadFlow(t)
}

func getStory(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	flow, leg, err := requestedFlow(r, c)
	if err != nil {
		return err
	}
	story := explain.Tell(flow, leg)
	body := map[string]any{"sentence": story.Sentence, "reasons": append([]string{}, story.Reasons...), "messages": leg.Messages, "origin": nil}
	if failure := flow.Failure(); failure != nil {
		body["origin"] = map[string]any{"node": failure.Message.From, "frame": failure.Message.Frame, "transaction": failure.Leg.ID}
	}
	return httpx.JSON(w, http.StatusOK, body)
}

func getLadder(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	flow, leg, err := requestedFlow(r, c)
	if err != nil {
		return err
	}
	switch r.URL.Query().Get("format") {
	case "svg":
		httpx.SetAttachment(w, "ladder-"+leg.ID+".svg", "image/svg+xml")
		return templates.Ladder(web.NewLadder(flow), 0, nil).Render(r.Context(), w)
	case "", "text":
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		_, err = io.WriteString(w, web.Ticket(flow, leg))
		return err
	}
	return httpx.Errorf(http.StatusBadRequest, "format must be text or svg")
}
