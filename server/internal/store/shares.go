package store

import (
	"database/sql"
	"errors"
	"strings"
	"time"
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

// Mask says how a snapshot was masked. It is stored in the column "masked", where the first release wrote
// only 0 and 1. Using that column needs no migration, so that release's folders open even on a full disk.
type Mask int

// The masks. Their numbers are stored, and must not change.
const (
	Unmasked Mask = 0
	// OutdatedMask is the first release's, which let some secrets through. Such a snapshot must be masked again before it is shown.
	OutdatedMask Mask = 1
	// WordingKept is the second release's, which kept the wording of personal texts. It too must be masked again.
	WordingKept Mask = 2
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
	// Packets is a pcapng, and Findings a JSON list of the findings made on the whole capture.
	Packets, Findings []byte
}

func (s *Store) shares(snapshot, condition string, args ...any) ([]Share, error) {
	return collect(s.db, func(rows *sql.Rows, share *Share) error {
		var created, expires int64
		var rules string
		err := rows.Scan(&share.ID, &share.Token, &share.Capture, &share.CaptureName, &share.CaptureIsGone, &share.Transaction, &share.Flow, &share.Mask,
			&created, &expires, &rules, &share.Packets, &share.Findings)
		if share.Created, share.DecodeAs = time.Unix(created, 0).UTC(), strings.Fields(rules); expires != 0 {
			share.Expires = time.Unix(expires, 0).UTC()
		}
		return err
	}, "SELECT s.id, token, capture, coalesce(c.name, capture_name), c.id IS NULL, tx, flow, masked, s.created, expires, s.decode_as, "+snapshot+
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
	return only(s.shares("packets, findings", "token = ?", token))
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
	_, err := s.db.Exec(`INSERT INTO shares (id, token, capture, capture_name, tx, flow, masked, created, expires, decode_as, findings, packets)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
		share.ID, share.Token, share.Capture, share.CaptureName, share.Transaction, share.Flow, int(share.Mask),
		share.Created.Unix(), expires, JoinRules(share.DecodeAs), share.Findings, share.Packets)
	return err
}

func (s *Store) dropExpired() error {
	_, err := s.db.Exec("DELETE FROM shares WHERE expires != 0 AND expires <= unixepoch()")
	return err
}
