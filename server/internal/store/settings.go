package store

import "errors"

// The settings, each of which has one value for the whole server.
const (
	tokenSetting          = "token"
	nodeNamesSetting      = "node names"
	probePositionsSetting = "probe positions"
)

// setting returns "" for one that is not set.
func (s *Store) setting(name string) (string, error) {
	value, err := only(s.db.texts("SELECT value FROM settings WHERE name = ?", name))
	if errors.Is(err, ErrNotFound) {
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
