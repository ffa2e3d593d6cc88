package store

import (
	"database/sql"
	"errors"
)

// What was added to the catalogue after its first version lies in the table of settings.
// That needs no migration, which a full disk would not allow.
const (
	tokenSetting          = "token"
	nodeNamesSetting      = "node names"
	probePositionsSetting = "probe positions"
	// A probe's token is the setting of this name followed by the token's ID.
	probeTokenSetting = "probe token "
)

// setting returns "" for one that is not set.
func (s *Store) setting(name string) (value string, err error) {
	if err = s.db.QueryRow("SELECT value FROM settings WHERE name = ?", name).Scan(&value); errors.Is(err, sql.ErrNoRows) {
		return "", nil
	}
	return value, err
}

// replaceSetting returns ErrNotFound if another server has changed the setting since it was read as old.
func (s *Store) replaceSetting(name, old, value string) error {
	return s.change("INSERT INTO settings VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value WHERE settings.value = ?", name, value, old)
}

// Token returns the sign-in token of this catalogue, and makes one the first time.
func (s *Store) Token() (string, error) {
	token, err := s.setting(tokenSetting)
	if token != "" || err != nil {
		return token, err
	}
	token = randomName(tokenLength)
	if err = s.nowOrLater(tokenSetting, func() error { return s.replaceSetting(tokenSetting, "", token) }); errors.Is(err, ErrNotFound) {
		return s.setting(tokenSetting)
	}
	return token, err
}

// ProbePositions returns what SetProbePositions stored, or "".
func (s *Store) ProbePositions() (string, error) { return s.setting(probePositionsSetting) }

// SetProbePositions durably stores how far a single server has recorded its probes' packets.
func (s *Store) SetProbePositions(text string) error {
	return s.change("INSERT INTO settings VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value", probePositionsSetting, text)
}
