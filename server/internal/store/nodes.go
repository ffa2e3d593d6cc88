package store

import (
	"cmp"
	"encoding/json"
	"errors"

	"starhash/internal/report/nodes"
)

// NodeNames returns the names that people have given to nodes.
func (s *Store) NodeNames() *nodes.Names { return s.nodeNames.Load() }

// ReloadNodeNames reads the names again, and reports whether another server has changed them.
func (s *Store) ReloadNodeNames() (changed bool, err error) {
	s.naming.Lock()
	defer s.naming.Unlock()
	return s.loadNodeNames()
}

func (s *Store) loadNodeNames() (changed bool, err error) {
	stored, err := s.setting(nodeNamesSetting)
	if err != nil || stored == s.storedNames && s.NodeNames() != nil {
		return false, err
	}
	var entries []nodes.Entry
	if err := json.Unmarshal([]byte(cmp.Or(stored, "[]")), &entries); err != nil {
		return false, err
	}
	names, err := new(nodes.Names).With(entries...)
	if err == nil {
		s.nodeNames.Store(names)
		s.storedNames = stored
	}
	return err == nil, err
}

// ChangeNodeNames stores what change makes of the current names. It calls change again if another server was quicker.
func (s *Store) ChangeNodeNames(change func(*nodes.Names) (*nodes.Names, error)) error {
	s.naming.Lock()
	defer s.naming.Unlock()
	for {
		if _, err := s.loadNodeNames(); err != nil {
			return err
		}
		names, err := change(s.NodeNames())
		if err != nil {
			return err
		}
		stored, err := json.Marshal(names.Entries())
		if err == nil {
			err = s.replaceSetting(nodeNamesSetting, s.storedNames, string(stored))
		}
		if err == nil {
			s.nodeNames.Store(names)
			s.storedNames = string(stored)
		}
		if !errors.Is(err, ErrNotFound) {
			return err
		}
	}
}
