package store

import (
	"crypto/sha256"
	"crypto/subtle"
	"database/sql"
	"encoding/hex"
	"regexp"
	"time"
)

// ProbeToken lets one probe send packets, and do nothing else.
type ProbeToken struct {
	ID    string `json:"id"`
	Probe string `json:"probe"`
	// Site, if not empty, is the only site that the probe may send for.
	Site    string    `json:"site"`
	Created time.Time `json:"created"`
}

// storedProbeToken holds a digest of the token, so that a copy of the catalogue lets nobody send.
type storedProbeToken struct {
	ProbeToken
	Digest string
}

// A token is a prefix, its ID and a secret.
var probeTokenForm = regexp.MustCompile(`^probe-([a-z2-7]{10})[a-z2-7]{26}$`)

// IsProbeToken reports whether a text has the form of a probe's token.
func IsProbeToken(text string) bool { return probeTokenForm.MatchString(text) }

func digestOfText(text string) string {
	digest := sha256.Sum256([]byte(text))
	return hex.EncodeToString(digest[:])
}

// AddProbeToken makes a token. Its text cannot be had again.
func (s *Store) AddProbeToken(probe, site string) (_ ProbeToken, text string, err error) {
	token := ProbeToken{ID: randomName(idLength), Probe: probe, Site: site, Created: time.Now().UTC().Truncate(time.Second)}
	text = "probe-" + token.ID + randomName(tokenLength)
	return token, text, s.insertProbeToken(storedProbeToken{token, digestOfText(text)})
}

func (s *Store) insertProbeToken(t storedProbeToken) error {
	_, err := s.db.Exec("INSERT INTO probe_tokens VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
		t.ID, t.Probe, t.Site, t.Created.Unix(), t.Digest)
	return err
}

func (s *Store) probeTokens(condition string, args ...any) ([]storedProbeToken, error) {
	const query = "SELECT id, probe, site, created, digest FROM probe_tokens WHERE " + isNotRemoved + " AND "
	return collect(s.db, func(rows *sql.Rows, t *storedProbeToken) error {
		var created int64
		err := rows.Scan(&t.ID, &t.Probe, &t.Site, &created, &t.Digest)
		t.Created = time.Unix(created, 0).UTC()
		return err
	}, query+condition+" ORDER BY created DESC, id", args...)
}

// ProbeTokens lists the tokens that work, the newest first.
func (s *Store) ProbeTokens() ([]ProbeToken, error) {
	stored, err := s.probeTokens("TRUE")
	tokens := make([]ProbeToken, len(stored))
	for i := range stored {
		tokens[i] = stored[i].ProbeToken
	}
	return tokens, err
}

// ProbeTokenByText returns the token that a probe has sent, or ErrNotFound.
func (s *Store) ProbeTokenByText(text string) (ProbeToken, error) {
	parts := probeTokenForm.FindStringSubmatch(text)
	if parts == nil {
		return ProbeToken{}, ErrNotFound
	}
	stored, err := only(s.probeTokens("id = ?", parts[1]))
	if err == nil && subtle.ConstantTimeCompare([]byte(stored.Digest), []byte(digestOfText(text))) != 1 {
		return ProbeToken{}, ErrNotFound
	}
	return stored.ProbeToken, err
}

// RevokeProbeToken ends a token. It works on a full disk.
func (s *Store) RevokeProbeToken(id string) error { return s.revoke(probeTokensTable, id) }
