package store

import "database/sql"

// Note is a person's text on a transaction.
type Note struct {
	Transaction string `json:"transaction"`
	Text        string `json:"text"`
}

// Notes lists those of a capture.
func (s *Store) Notes(capture string) ([]Note, error) {
	return collect(s.db, func(rows *sql.Rows, n *Note) error { return rows.Scan(&n.Transaction, &n.Text) },
		"SELECT tx, text FROM notes WHERE capture = ? ORDER BY CAST(tx AS DOUBLE PRECISION)", capture)
}

// SetNote replaces a transaction's note; an empty text removes it.
func (s *Store) SetNote(capture string, note Note) (err error) {
	if note.Text == "" {
		_, err = s.db.Exec("DELETE FROM notes WHERE capture = ? AND tx = ?", capture, note.Transaction)
	} else {
		_, err = s.db.Exec("INSERT INTO notes VALUES (?, ?, ?) ON CONFLICT (capture, tx) DO UPDATE SET text = excluded.text", capture, note.Transaction, note.Text)
	}
	return err
}
