package store

import (
	"database/sql"
	"errors"
	"strings"
	"time"

	"starhash/server/internal/snapshot"
)

// Share is a link to one transaction or flow.
type Share struct {
	ID, Token, Capture, CaptureName, Transaction string
	Flow                                         bool
	// CaptureIsGone is true once the disk budget has removed the recording.
	CaptureIsGone bool
	// Expires is zero for a link that lasts until it is revoked.
	Created, Expires time.Time
	Snapshot
}

// Mask says how a snapshot was masked.
type Mask int

// The masks. Their numbers are stored, and must not change. 1 and 2 were those of earlier releases.
const (
	Unmasked Mask = 0
	// TextHidden is Masked, with public screens hidden too.
	TextHidden Mask = 3
	Masked     Mask = 4
	// TextShown is Masked, with the wording of some further texts that the link's owner chose.
	TextShown Mask = 5
)

// Snapshot is all that a link can show, made when it was shared.
type Snapshot struct {
	Mask     Mask
	DecodeAs []string
	snapshot.Snapshot
}

func (s *Store) shares(contents, condition string, args ...any) ([]Share, error) {
	return collect(s.db, func(rows *sql.Rows, share *Share) error {
		var created, expires int64
		var rules string
		err := rows.Scan(&share.ID, &share.Token, &share.Capture, &share.CaptureName, &share.CaptureIsGone, &share.Transaction, &share.Flow, &share.Mask,
			&created, &expires, &rules, &share.Packets, &share.Record)
		if share.Created, share.DecodeAs = time.Unix(created, 0).UTC(), strings.Fields(rules); expires != 0 {
			share.Expires = time.Unix(expires, 0).UTC()
		}
		return err
	}, "SELECT s.id, token, capture, coalesce(c.name, capture_name), c.id IS NULL, tx, flow, masked, s.created, expires, s.decode_as, "+contents+
		" FROM shares s LEFT JOIN captures c ON c.id = capture AND whole AND c."+isNotRemoved+" WHERE s."+isNotRemoved+
		" AND (expires = 0 OR expires > unixepoch()) AND "+
		condition+" ORDER BY s.rowid DESC", args...)
}

// Shares lists the links that work, without their snapshots: those of one capture, or all if it is empty.
func (s *Store) Shares(capture string) ([]Share, error) {
	return s.shares("NULL, NULL", "?1 IN ('', capture)", capture)
}

// ShareByToken returns a link, unless it has expired or was revoked.
func (s *Store) ShareByToken(token string) (Share, error) {
	return only(s.shares("packets, record", "token = ?", token))
}

// AddShare stores a link, and sets its ID, Token and Created.
func (s *Store) AddShare(share *Share) error {
	share.ID, share.Token, share.Created = randomName(idLength), randomName(tokenLength), time.Now().UTC().Truncate(time.Second)
	if err := s.dropExpired(); err != nil {
		return err
	}
	if err := s.insertShare(share); err != nil {
		return err
	}
	// The capture may have been deleted while the snapshot was taken.
	if _, err := s.Capture(share.Capture); err != nil {
		return errors.Join(err, s.Revoke(share.ID))
	}
	return nil
}

func (s *Store) insertShare(share *Share) error {
	expires := int64(0)
	if !share.Expires.IsZero() {
		expires = share.Expires.Unix()
	}
	_, err := s.db.Exec(`INSERT INTO shares (id, token, capture, capture_name, tx, flow, masked, created, expires, decode_as, record, packets)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
		share.ID, share.Token, share.Capture, share.CaptureName, share.Transaction, share.Flow, int(share.Mask),
		share.Created.Unix(), expires, JoinRules(share.DecodeAs), share.Record, share.Packets)
	return err
}

func (s *Store) dropExpired() error {
	_, err := s.db.Exec("DELETE FROM shares WHERE expires != 0 AND expires <= unixepoch()")
	return err
}
