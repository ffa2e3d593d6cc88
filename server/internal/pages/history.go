package pages

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/internal/report/render"
	"starhash/internal/report/stats"
	"starhash/server/internal/history"
	"starhash/server/internal/httpx"
	"starhash/templates"
	"starhash/web"
)

// A list answers after historyListTime with the matches so far, and its script asks for more.
const historyListTime = 400 * time.Millisecond

func (p *Pages) historyRoutes(r httpx.Router) {
	r.HandleCostly("GET", "/history", p.historyPage)
	r.HandleCostly("GET", "/history/statistics", p.historyStatisticsPage)
	r.HandleCostly("GET", "/history/subscribers/{key}", p.historySubscriberPage)
}

func (p *Pages) historyShell(title string) web.Shell {
	shell := p.shell(title, "History")
	switch status := p.Feeder.Status(); {
	case status.Error != "":
		shell.Notices = append(shell.Notices, web.Notice{Text: "New flows cannot be added: " + status.Error + ". The history catches up when it can.", Severe: true})
	case status.Captures > 0:
		text := fmt.Sprintf("The flows of %s are still being added (%.0f%% done), so some may be missing here.", render.Count(status.Captures, "capture"), 100*status.Progress)
		shell.Notices = append(shell.Notices, web.Notice{Text: text, Plain: true})
	case status.Upgrading:
		const text = "Flows from an earlier version are being brought up to date. " +
			"Until then filters are slower, and a search may miss their forwarding targets and nodes."
		shell.Notices = append(shell.Notices, web.Notice{Text: text, Plain: true})
	}
	return shell
}

// searchHistory reads a page's query. A fault in it does not fail the page: the shell shows it, and there is no search.
func (p *Pages) searchHistory(r *http.Request, title string) (web.Shell, web.HistoryQuery, *history.Search, error) {
	shell := p.historyShell(title)
	query, err := web.ParseHistoryQuery(r.URL.Query())
	if shell.Filter = query.Filter; err != nil {
		shell.Notices = append(shell.Notices, web.Notice{Text: "The time range cannot be used: " + err.Error() + ".", Severe: true})
		return shell, query, nil, nil //nolint:nilerr // the notice reports it
	}
	search, err := p.Captures.SearchHistory(r.Context(), p.History, query)
	if errors.As(err, &shell.FilterError) {
		return shell, query, nil, nil
	}
	return shell, query, search, err
}

func (p *Pages) historyPage(w http.ResponseWriter, r *http.Request) error {
	shell, query, search, err := p.searchHistory(r, "History")
	if err != nil {
		return err
	} else if search == nil {
		return httpx.HTML(w, r, http.StatusOK, templates.History(shell, query, nil, nil))
	}
	after := history.Cursor(r.URL.Query().Get("after"))
	list, err := p.historyList(r.Context(), search, after)
	if err != nil {
		return err
	}
	if r.URL.Query().Has("part") {
		return httpx.HTML(w, r, http.StatusOK, templates.HistoryResults(query, list))
	}
	var report *stats.Report
	if search.FromTotals() && after == "" {
		if report, err = search.Statistics(r.Context()); err != nil {
			return err
		}
	}
	return httpx.HTML(w, r, http.StatusOK, templates.History(shell, query, list, report))
}

func (p *Pages) historyList(ctx context.Context, search *history.Search, after history.Cursor) (*web.HistoryList, error) {
	limit := historyListTime
	if search.InPackets && after == "" {
		limit = 0 // a capture may have to be indexed first, so the page is shown before the search begins
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var flows []*history.Flow
	progress, err := search.Scan(ctx, after, func(f *history.Flow) bool {
		flows = append(flows, f)
		return len(flows) < templates.PageRows
	})
	return &web.HistoryList{
		Flows: p.Captures.DescribeFlows(flows...), Next: string(progress.Next), Searching: progress.Next != "" && len(flows) < templates.PageRows,
		Reached: progress.Reached, Progress: progress.Share, Unsearched: search.Unsearched,
		SkipsTexts: search.SkipsTexts, Borrowers: search.Borrowers,
	}, err
}

func (p *Pages) historyStatisticsPage(w http.ResponseWriter, r *http.Request) error {
	shell, query, search, err := p.searchHistory(r, "Statistics of the history")
	if err != nil {
		return err
	} else if search == nil {
		return httpx.HTML(w, r, http.StatusOK, templates.HistoryStatistics(shell, query, nil, nil, false))
	}
	report, err := search.Statistics(r.Context())
	if err != nil {
		return err
	}
	if search.Unsearched > 0 {
		shell.Notices = append(shell.Notices, web.Notice{Text: "This filter needs packets, and those of " + render.Count(search.Unsearched, "flow") + " are gone."})
	}
	// A figure's link adds a test to the filter, which must therefore be an expression.
	narrowing := query
	narrowing.Filter = search.Expression()
	list := func(filters ...string) string { return narrowing.Narrowed(report, filters...) }
	return httpx.HTML(w, r, http.StatusOK, templates.HistoryStatistics(shell, query, report, list, search.SkipsTexts))
}

func (p *Pages) historySubscriberPage(w http.ResponseWriter, r *http.Request) error {
	key, _ := url.PathUnescape(chi.URLParam(r, "key")) // a malformed key names nobody
	query, err := web.ParseHistoryQuery(r.URL.Query())
	if err != nil {
		return httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	found, err := p.History.Subscriber(r.Context(), key)
	if err != nil {
		return err
	} else if len(found.Flows) == 0 {
		return httpx.Errorf(http.StatusNotFound, "the history has no flow of that subscriber")
	}
	view := templates.PastOfSubscriber{
		Profile: &found.Profile, Total: len(found.Flows), More: found.More,
		Latest: p.Captures.DescribeFlows(found.Flows[:min(len(found.Flows), templates.PageRows)]...),
		Source: func(place int) (string, time.Time) {
			return found.Flows[place-1].URL(), found.Flows[place-1].Head().Start
		},
	}
	return httpx.HTML(w, r, http.StatusOK, templates.HistorySubscriber(p.historyShell("Subscriber "+found.Key), query, view))
}
