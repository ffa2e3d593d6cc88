package store

import (
	"database/sql"
	"time"
)

// Session is one browser's sign-in.
type Session struct {
	ID string
	// Digest is made from the cookie, so that a copy of the catalogue lets nobody in.
	Digest  string
	Expires time.Time
}

// AddSession stores a session. On a full disk it lives in memory until the server stops,
// because people must be able to sign in to delete something.
func (s *Store) AddSession(session Session) error {
	_, err := s.db.Exec("DELETE FROM sessions WHERE expires <= unixepoch()")
	if err == nil {
		_, err = s.db.Exec("INSERT INTO sessions VALUES (?, ?, ?)", session.ID, session.Digest, session.Expires.Unix())
	}
	if IsDiskFull(err) {
		s.unsavedSessions.Store(session.ID, session)
		return nil
	}
	return err
}

// Session returns a session, or ErrNotFound if it has ended or expired.
func (s *Store) Session(id string) (Session, error) {
	if unsaved, found := s.unsavedSessions.Load(id); found && time.Now().Before(unsaved.(Session).Expires) {
		return unsaved.(Session), nil
	}
	return only(collect(s.db, func(rows *sql.Rows, session *Session) error {
		var expires int64
		err := rows.Scan(&session.ID, &session.Digest, &expires)
		session.Expires = time.Unix(expires, 0).UTC()
		return err
	}, "SELECT id, digest, expires FROM sessions WHERE id = ? AND expires > unixepoch() AND "+isNotRemoved, id))
}

// EndSession signs a browser out. It works on a full disk.
func (s *Store) EndSession(id string) error {
	if _, found := s.unsavedSessions.LoadAndDelete(id); found {
		return nil
	}
	return s.revoke(sessionsTable, id)
}
