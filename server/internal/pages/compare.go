package pages

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect"
	"starhash/internal/report/compare"
	"starhash/internal/report/explain"
	"starhash/internal/service"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/templates"
	"starhash/web"
)

// comparePage shows the flows "a" and "b" side by side. Without "b" it offers flows to choose from.
func (p *Pages) comparePage(w http.ResponseWriter, r *http.Request) error {
	a, err := p.comparedFlow(r, "a")
	if err != nil {
		return err
	}
	if r.URL.Query().Get("b") == "" {
		return p.choosePage(w, r, a)
	}
	b, err := p.comparedFlow(r, "b")
	if err != nil {
		return err
	}
	view := web.Comparison{Sides: [2]web.ComparedFlow{a, b}, Comparison: compare.Flows(a.Flow, b.Flow)}
	return httpx.HTML(w, r, http.StatusOK, templates.Compare(p.shell("Two flows compared", ""), view))
}

// comparedFlow loads the flow that a parameter names, as web.FlowKey writes it.
func (p *Pages) comparedFlow(r *http.Request, parameter string) (side web.ComparedFlow, err error) {
	capture, id, found := strings.Cut(r.URL.Query().Get(parameter), "-")
	if !found {
		return side, httpx.Errorf(http.StatusBadRequest, "this link names no flow; open a flow and choose Compare under its story")
	}
	err = p.Captures.Use(capture, func(c collection.Capture) error {
		c.WaitIndexed(r.Context())
		t, err := c.FindTransaction(id)
		if err == nil {
			side.Flow, _, err = c.LoadFlow(t)
		}
		if err == nil {
			side.Capture, side.Story = p.Captures.Describe(c), explain.Tell(side.Flow, &side.Flow[0])
		}
		return err
	})
	return side, err
}

// sameRequest returns the filter for flows that ask what this one does.
func sameRequest(t *dissect.Transaction) string {
	switch code := service.Dialled(t.MMI); {
	case t.Kind != "call" && code != "":
		return "tx.service == " + strconv.Quote(code)
	case t.Kind != "call" && len(t.Operations) > 0 && t.Operations[0].Name != "":
		return "tx.op == " + strconv.Quote(t.Operations[0].Name)
	}
	return "tx.kind == " + strconv.Quote(t.Kind)
}

func (p *Pages) choosePage(w http.ResponseWriter, r *http.Request, a web.ComparedFlow) error {
	query, first := r.URL.Query(), a.Flow[0].Transaction
	captures, err := p.Captures.List()
	if err != nil {
		return err
	}
	return p.Captures.Use(cmp.Or(query.Get("in"), a.Capture.ID), func(c collection.Capture) (err error) {
		c.WaitIndexed(r.Context())
		choice := web.Choice{First: a, Captures: captures, In: p.Captures.Describe(c), Filter: query.Get("filter")}
		if !query.Has("filter") {
			choice.Filter = sameRequest(first)
		}
		if filter, invalid := dissect.ParseFilter(choice.Filter); invalid != nil {
			choice.Problem = invalid.Error()
		} else if choice.Flows, choice.More, err = candidates(r, c, filter.String(), a); err != nil {
			return err
		}
		return httpx.HTML(w, r, http.StatusOK, templates.ChooseFlow(p.shell("Compare with", ""), choice))
	})
}

// candidates lists flows that match a filter, first those that ended otherwise than a did.
func candidates(r *http.Request, c collection.Capture, filter string, a web.ComparedFlow) (flows [][]*dissect.Transaction, more bool, err error) {
	const eachKind = 25
	first := a.Flow[0]
	for _, relation := range []string{" != ", " == "} {
		found, err := c.Read(r.Context(), indexes.Flows, web.And(filter, "tx.verdict"+relation+strconv.Quote(first.Verdict)), indexes.Request{Limit: eachKind})
		if err != nil {
			return nil, false, err
		}
		for _, position := range found.Items {
			flows = append(flows, c.Legs(c.TransactionAt(position)))
		}
		more = more || found.Total > eachKind
	}
	return slices.DeleteFunc(flows, func(legs []*dissect.Transaction) bool { return c.ID == a.Capture.ID && legs[0].ID == first.ID }), more, nil
}
