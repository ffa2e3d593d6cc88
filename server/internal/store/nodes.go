package store

import (
	"database/sql"
	"encoding/json"
	"errors"

	"starhash/internal/report/nodes"
)

// The nodes' names are one row of the settings. That needs no migration, which a full disk would not allow.
const nodeNamesSetting = "node names"

// NodeNames returns the names that people have given to nodes.
func (s *Store) NodeNames() *nodes.Names { return s.nodeNames.Load() }

func (s *Store) loadNodeNames() error {
	var entries []nodes.Entry
	var stored []byte
	err := s.db.QueryRow("SELECT value FROM settings WHERE name = ?", nodeNamesSetting).Scan(&stored)
	if err == nil {
		err = json.Unmarshal(stored, &entries)
	}
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return err
	}
	names, err := new(nodes.Names).With(entries...)
	s.nodeNames.Store(names)
	return err
}

// ChangeNodeNames stores what change makes of the current names.
func (s *Store) ChangeNodeNames(change func(*nodes.Names) (*nodes.Names, error)) error {
	s.naming.Lock()
	defer s.naming.Unlock()
	names, err := change(s.NodeNames())
	if err != nil {
		return err
	}
	stored, err := json.Marshal(names.Entries())
	if err == nil {
		err = s.change("INSERT OR REPLACE INTO settings VALUES (?, ?)", nodeNamesSetting, string(stored))
	}
	if err == nil {
		s.nodeNames.Store(names)
	}
	return err
}
