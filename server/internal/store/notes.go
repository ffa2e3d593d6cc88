package store

import (
	"database/sql"
	"strings"
)

// Note is a person's text on a flow.
type Note struct {
	// Transaction is the leg that it was written on.
	Transaction string `json:"transaction"`
	Text        string `json:"text"`
	// Legs holds the IDs of the flow's legs, as far as they were known.
	Legs []string `json:"-"`
}

// Notes lists those of a capture.
func (s *Store) Notes(capture string) ([]Note, error) {
	return collect(s.db, func(rows *sql.Rows, n *Note) error {
		var legs string
		err := rows.Scan(&n.Transaction, &n.Text, &legs)
		if legs != "" {
			n.Legs = strings.Fields(legs)
		}
		return err
	}, "SELECT tx, text, legs FROM notes WHERE capture = ? ORDER BY CAST(tx AS DOUBLE PRECISION)", capture)
}

// SetNote replaces the note that was written on a transaction; an empty text removes it.
func (s *Store) SetNote(capture string, note Note) (err error) {
	if note.Text == "" {
		_, err = s.db.Exec("DELETE FROM notes WHERE capture = ? AND tx = ?", capture, note.Transaction)
		return err
	}
	_, err = s.db.Exec(`INSERT INTO notes (capture, tx, text, legs) VALUES (?, ?, ?, ?)
		ON CONFLICT (capture, tx) DO UPDATE SET text = excluded.text, legs = excluded.legs`,
		capture, note.Transaction, note.Text, strings.Join(note.Legs, " "))
	return err
}

// SetLegsOfNote changes a note's Legs, and leaves its text alone.
func (s *Store) SetLegsOfNote(capture string, note Note) error {
	_, err := s.db.Exec("UPDATE notes SET legs = ? WHERE capture = ? AND tx = ?",
		strings.Join(note.Legs, " "), capture, note.Transaction)
	return err
}
