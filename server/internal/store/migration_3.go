package store

import (
	"context"
	"database/sql"
	"io"
	"os"
	"strings"

	"starhash/dissect"
	"starhash/server/internal/snapshot"
	"starhash/server/internal/sqlrows"
)

// outdatedLink is a row of shares before this step, without its snapshot.
type outdatedLink struct {
	id, transaction string
	mask            Mask
	source          linkSource
}

// linkSource is a capture, as it was decoded when a link was made.
type linkSource struct {
	id, rules string
	writer    int64
}

func (s linkSource) options() dissect.Options {
	return dissect.Options{DecodeAs: strings.Fields(s.rules)}
}

// recordLinks gives each link the record of its flow in place of a list of findings, and masks it anew.
// The first release's mask let some secrets through, and both releases kept the wording of personal texts.
func (s *Store) recordLinks(ctx context.Context, tx *sql.Tx) error {
	statements := "ALTER TABLE shares RENAME COLUMN findings TO record"
	if s.db.isPostgres {
		statements += "; SET LOCAL idle_in_transaction_session_timeout = 0" // reading a capture takes a while
	}
	if _, err := tx.ExecContext(ctx, statements); err != nil {
		return err
	}
	links, err := s.outdatedLinks(ctx, tx)
	if err != nil {
		return err
	}
	public := s.findPublicTexts(ctx, links)
	for _, link := range links {
		if err := s.recordLink(ctx, tx, link, public[link.source][link.transaction]); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) outdatedLinks(ctx context.Context, tx *sql.Tx) ([]outdatedLink, error) {
	writer := "0"
	if s.db.isPostgres {
		writer = "coalesce((SELECT writer FROM captures WHERE id = capture), 0)"
	}
	rows, err := tx.QueryContext(ctx, "SELECT id, tx, masked, capture, decode_as, "+writer+" FROM shares")
	if err != nil {
		return nil, err
	}
	return sqlrows.All(rows, func(rows *sql.Rows, link *outdatedLink) error {
		source := &link.source
		return rows.Scan(&link.id, &link.transaction, &link.mask, &source.id, &source.rules, &source.writer)
	})
}

// findPublicTexts asks each capture once. One that cannot be read tells nothing, so its links' texts are hidden.
func (s *Store) findPublicTexts(
	ctx context.Context, links []outdatedLink,
) map[linkSource]map[string]snapshot.PublicTexts {
	wanted := map[linkSource]map[string]bool{}
	for _, link := range links {
		if !link.mask.isOutdated() {
			continue
		}
		if wanted[link.source] == nil {
			wanted[link.source] = map[string]bool{}
		}
		wanted[link.source][link.transaction] = true
	}
	public := map[linkSource]map[string]snapshot.PublicTexts{}
	for source, ids := range wanted {
		open := func() (io.ReadCloser, error) { return s.openUncached(Capture{ID: source.id, Writer: source.writer}) }
		public[source], _ = snapshot.FindPublicTexts(ctx, open, source.options(), ids)
	}
	return public
}

// openUncached reads a capture's file from the folder, or else straight from the cluster.
func (s *Store) openUncached(c Capture) (io.ReadCloser, error) {
	file, err := os.Open(s.Path(c))
	if err == nil || s.shared == nil {
		return file, err
	}
	reader, writer := io.Pipe()
	go func() { writer.CloseWithError(s.shared.objects.Get(objectName(c, s.Path(c)), writer)) }()
	return reader, nil
}

// recordLink leaves a link as it is if its packets cannot be read. It did not open before, and is never served.
func (s *Store) recordLink(ctx context.Context, tx *sql.Tx, link outdatedLink, public snapshot.PublicTexts) error {
	var packets, findings []byte
	query, args := s.db.adapt("SELECT packets, record FROM shares WHERE id = ?", []any{link.id})
	if err := tx.QueryRowContext(ctx, query, args...).Scan(&packets, &findings); err != nil {
		return err
	}
	old, err := snapshot.ReadOutdated(ctx, packets, findings, link.source.options())
	if err != nil {
		return ctx.Err()
	}
	keeps := func(string) bool { return true }
	if link.mask.isOutdated() {
		link.mask, keeps = Masked, public.Has
	}
	options := snapshot.Options{Options: link.source.options(), Masked: link.mask != Unmasked}
	options.HideText = link.mask == TextHidden
	upgraded, err := old.Upgrade(ctx, options, keeps)
	if err != nil {
		return ctx.Err()
	}
	query, args = s.db.adapt("UPDATE shares SET masked = ?, packets = ?, record = ? WHERE id = ?",
		[]any{int(link.mask), upgraded.Packets, upgraded.Record, link.id})
	_, err = tx.ExecContext(ctx, query, args...)
	return err
}

// isOutdated tells the masks of the first two releases.
func (m Mask) isOutdated() bool { return m == 1 || m == 2 }
