package server

import (
	"errors"
	"net/http"
	"strings"
	"unicode/utf8"

	"starhash/server/internal/store"
)

func validateNote(text string) error {
	const longestNote = 10_000
	if utf8.RuneCountInString(text) > longestNote {
		return refuse(http.StatusBadRequest, "a note may have at most %d characters", longestNote)
	}
	return nil
}

func (s *Server) listNotes(w http.ResponseWriter, r *http.Request, c capture) error {
	notes, err := s.store.Notes(c.ID)
	if err != nil {
		return err
	}
	return replyPart(w, r, notes)
}

func (s *Server) putNote(w http.ResponseWriter, r *http.Request, c capture) error {
	var note store.Note
	t, err := c.awaitTransaction(r)
	if err = errors.Join(err, readJSON(w, r, &note)); err == nil {
		err = validateNote(note.Text)
	}
	if err != nil {
		return err
	}
	note = store.Note{Transaction: t.ID, Text: strings.TrimSpace(note.Text)}
	if err := s.store.SetNote(c.ID, note); err != nil {
		return err
	}
	return reply(w, http.StatusOK, note)
}
