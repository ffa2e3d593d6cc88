package store

import (
	"database/sql"
	"strings"
	"time"
)

// Share is a link to one transaction or flow.
type Share struct {
	ID, Token, Capture, CaptureName, Transaction string
	Flow                                         bool
	// Expires is zero for a link that lasts until it is revoked.
	Created, Expires time.Time
	Snapshot
}

// Mask says how a snapshot was masked. It is stored in the column "masked", where the first release wrote
// only 0 and 1. Using that column needs no migration, so that release's folders open even on a full disk.
type Mask int

// The masks. Their numbers are stored, and must not change.
const (
	Unmasked Mask = 0
	// OutdatedMask is the first release's, which let some secrets through. Such a snapshot must be masked again before it is shown.
	OutdatedMask Mask = 1
	Masked       Mask = 2
	// TextHidden is Masked, with every text hidden too.
	TextHidden Mask = 3
)

// Snapshot is all that a link can show, made when it was shared.
type Snapshot struct {
	Mask     Mask
	DecodeAs []string
	// Packets is a pcapng, and Findings a JSON list of the findings made on the whole capture.
	Packets, Findings []byte
}

func (s *Store) shares(snapshot, condition string, args ...any) ([]Share, error) {
	return collect(s.db, func(rows *sql.Rows, share *Share) error {
		var created, expires int64
		var rules string
		err := rows.Scan(&share.ID, &share.Token, &share.Capture, &share.CaptureName, &share.Transaction, &share.Flow, &share.Mask,
			&created, &expires, &rules, &share.Packets, &share.Findings)
		if share.Created, share.DecodeAs = time.Unix(created, 0).UTC(), strings.Fields(rules); expires != 0 {
			share.Expires = time.Unix(expires, 0).UTC()
		}
		return err
	}, "SELECT s.id, token, capture, name, tx, flow, masked, s.created, expires, s.decode_as, "+snapshot+
		" FROM shares s JOIN captures c ON c.id = capture WHERE whole AND c.id NOT IN (SELECT id FROM removed) AND s.id NOT IN (SELECT id FROM removed)"+
		" AND (expires = 0 OR expires > unixepoch()) AND "+
		condition+" ORDER BY s.rowid DESC", args...)
}

// Shares lists the links that work, without their snapshots: those of one capture, or all if it is empty.
func (s *Store) Shares(capture string) ([]Share, error) {
	return s.shares("NULL, NULL", "?1 IN ('', capture)", capture)
}

// ShareByToken returns a link, unless it has expired or was revoked.
func (s *Store) ShareByToken(token string) (Share, error) {
	return only(s.shares("packets, findings", "token = ?", token))
}

// AddShare stores a link, and sets its ID, Token and Created.
func (s *Store) AddShare(share *Share) error {
	share.ID, share.Token, share.Created = randomName(idLength), randomName(tokenLength), time.Now().UTC().Truncate(time.Second)
	if err := s.dropExpired(); err != nil {
		return err
	}
	return s.insertShare(share)
}

func (s *Store) insertShare(share *Share) error {
	expires := int64(0)
	if !share.Expires.IsZero() {
		expires = share.Expires.Unix()
	}
	return s.change("INSERT INTO shares VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING", share.ID, share.Token, share.Capture, share.Transaction,
		share.Flow, int(share.Mask), share.Created.Unix(), expires, JoinRules(share.DecodeAs), share.Findings, share.Packets)
}

func (s *Store) dropExpired() error {
	_, err := s.db.Exec("DELETE FROM shares WHERE expires != 0 AND expires <= unixepoch()")
	return err
}
