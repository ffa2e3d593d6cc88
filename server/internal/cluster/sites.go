package cluster

import (
	"context"
	"database/sql"
	"time"

	"starhash/internal/probe/delivery"
	"starhash/server/internal/live"
	"starhash/server/internal/store"
)

// maxSites bounds the sites of a cluster, since a probe makes one just by naming it.
const maxSites = 256

// site is a row of the table of sites, without the start of its recording.
type site struct {
	name string
	// capture is the ID of the current recording, and stream the identity of the stream that it is made from.
	capture, stream string
	// storedFrames is how many of the recording's frames the history has caught up with.
	storedFrames int
	// latestProbes is live.Probes as the holder last saved them.
	latestProbes string
}

const selectSites = "SELECT name, capture, stream, stored_frames, latest_probes FROM sites "

func (s *site) fields() []any {
	return []any{&s.name, &s.capture, &s.stream, &s.storedFrames, &s.latestProbes}
}

func (c *Cluster) readSite(name string) (s site, err error) {
	err = c.Database.Catalogue.QueryRow(selectSites+"WHERE name = $1", name).Scan(s.fields()...)
	return s, err
}

// start is all that is needed, beside the stream, to build a recording.
type start struct {
	// firstMessage is the sequence number from which the stream is read.
	firstMessage uint64
	// carried is the dissect.Handover of the recording before, and probes is live.Probes as it left them.
	carried []byte
	probes  string
	// limits is stored with the recording, so that servers with other flags still end it at the same message.
	limits live.Limits
}

func (c *Cluster) readStart(s site) (from start, err error) {
	err = c.Database.Catalogue.QueryRow("SELECT first_message, carried, probes, size_limit, age_limit FROM sites WHERE name = $1 AND capture = $2", s.name, s.capture).
		Scan(&from.firstMessage, &from.carried, &from.probes, &from.limits.Size, &from.limits.Age)
	return from, err
}

// insertRecording takes the ID, the name, the site, the time and the rules, and may be followed by a FROM.
const insertRecording = "INSERT INTO captures (id, name, source, site, created, decode_as, whole) SELECT $1::TEXT, $2::TEXT, 'live', $3::TEXT, $4::BIGINT, $5::TEXT, TRUE "

// newRecording returns the arguments of insertRecording. A recording is always dated after the one before, whatever this server's clock says.
func (c *Cluster) newRecording(siteName string, before time.Time) []any {
	created := max(time.Now().UnixNano(), before.UnixNano()+int64(time.Microsecond))
	return []any{store.NewID(), live.RecordingName("Live at " + siteName + ","), siteName, created, store.JoinRules(c.config.DecodeAs)}
}

// addSite gives a site its row, its first recording and its lease, unless another server was quicker.
func (c *Cluster) addSite(ctx context.Context, name string) error {
	_, err := c.Database.Control.ExecContext(ctx, `WITH
		added AS (INSERT INTO sites VALUES ($3, $1, $6, 1, '', '', $7, $8, 0, '') ON CONFLICT DO NOTHING RETURNING name),
		leased AS (INSERT INTO leases (name) SELECT '`+sitePrefix+`' || name FROM added ON CONFLICT DO NOTHING) `+insertRecording+"FROM added",
		append(c.newRecording(name, time.Unix(0, 0)), c.streams.latest.Load().identity, c.config.Limits.Size, int64(c.config.Limits.Age))...)
	return err
}

// ending is how a recording has ended.
type ending struct {
	store.Capture
	digest string
	// stream is the identity of the stream that the next recording is made from.
	stream string
	next   start
}

// rotate ends a site's recording and begins the next, at once.
func (c *Cluster) rotate(l lease, end ending) error {
	return c.write(l, func(tx *sql.Tx) error {
		next := c.newRecording(end.Site, end.Created)
		// If the answer to an earlier try was lost, the site has moved on already.
		err := tx.QueryRow(`UPDATE sites SET capture = $3, stream = $4, first_message = $5, carried = $6, probes = $7, latest_probes = $7,
			size_limit = $8, age_limit = $9, stored_frames = 0 WHERE name = $1 AND capture = $2 RETURNING 1`,
			end.Site, end.ID, next[0], end.stream, int64(end.next.firstMessage), append([]byte{}, end.next.carried...), end.next.probes,
			c.config.Limits.Size, int64(c.config.Limits.Age)).Scan(new(int))
		if err == nil {
			_, err = tx.Exec(insertRecording, next...)
		}
		if err == nil {
			_, err = tx.Exec("UPDATE captures SET size = $2, digest = $3, frames = $4, transactions = $5, writer = $6 WHERE id = $1",
				end.ID, end.Size, end.digest, end.Frames, end.Transactions, end.Writer)
		}
		return err
	})
}

// progress is how far a site's holder has got.
type progress struct {
	// The history has caught up with these frames and transactions.
	frames, transactions int
	probes               string
	// emptyUntil, if not 0, is a sequence number before which the recording has got no packets. It may as well begin there.
	emptyUntil uint64
}

func (c *Cluster) saveProgress(l lease, recording store.Capture, p progress) error {
	return c.write(l, func(tx *sql.Tx) error {
		_, err := tx.Exec(`WITH counted AS (UPDATE captures SET frames = $3, transactions = $4 WHERE id = $2 AND size = 0)
			UPDATE sites SET stored_frames = $3, latest_probes = $5, first_message = greatest(first_message, $6::BIGINT),
			probes = CASE WHEN $6 > first_message THEN $5 ELSE probes END WHERE name = $1 AND capture = $2`,
			recording.Site, recording.ID, p.frames, p.transactions, p.probes, int64(p.emptyUntil))
		return err
	})
}

// isUnused is true for the default site until it has had a probe. The other sites begin with their first.
func (s *site) isUnused() bool {
	return s.name == delivery.DefaultSite && (s.latestProbes == "" || s.latestProbes == "{}")
}
