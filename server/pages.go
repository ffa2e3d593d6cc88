package server

import (
	"errors"
	"net/http"

	"starhash/dissect"
	"starhash/server/internal/library"
	"starhash/templates"
	"starhash/web"
)

func (s *Server) homePage(w http.ResponseWriter, r *http.Request) error {
	all, err := s.allCaptures()
	if err != nil {
		return err
	}
	return page(w, r, http.StatusOK, templates.Home(s.shell("Captures", "Captures"), all, s.config.MaxUpload))
}

func (s *Server) aboutPage(w http.ResponseWriter, r *http.Request, c capture) error {
	c.briefly(r.Context())
	notes, err := s.store.Notes(c.ID)
	if err != nil {
		return err
	}
	noted := make([]templates.Noted, len(notes))
	for i, note := range notes {
		noted[i] = templates.Noted{ID: note.Transaction, Text: note.Text}
	}
	shares, err := s.shares(r, c.ID)
	if err != nil {
		return err
	}
	return page(w, r, http.StatusOK, templates.About(s.captureShell(r, c, "About"), noted, shares))
}

func (s *Server) shell(title, tab string) web.Shell {
	return web.Shell{Title: title, Tab: tab, SignOut: s.config.Token != ""}
}

// captureShell notes a fault in the request's filter, which the page then shows in the filter bar.
func (s *Server) captureShell(r *http.Request, c capture, tab string) web.Shell {
	shell := s.shell(tab+" of "+c.stored.Name, tab)
	shell.Capture, shell.Filter = s.describeOpen(c), r.URL.Query().Get("filter")
	_, err := dissect.ParseFilter(shell.Filter)
	errors.As(err, &shell.FilterError)
	return shell
}

// waiting shows progress in place of a page that the index cannot serve yet.
func (s *Server) waiting(w http.ResponseWriter, r *http.Request, c capture, tab string) error {
	shell := s.captureShell(r, c, tab)
	shell.Reload = true
	return page(w, r, http.StatusAccepted, templates.Waiting(shell))
}

// stillIndexing waits briefly first, unless the page is only a part that a script asks for.
func (c capture) stillIndexing(r *http.Request) bool {
	if r.URL.Query().Has("part") {
		status, _ := c.Watch()
		return status.State == library.Indexing
	}
	return c.briefly(r.Context()).State == library.Indexing
}
