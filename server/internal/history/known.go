package history

import "context"

// Known returns the IDs of the captures that the history has and that nobody has deleted, with or without their packets.
func (db *DB) Known(ctx context.Context) (map[string]bool, error) {
	all, err := db.Captures(ctx)
	known := make(map[string]bool, len(all))
	for _, c := range all {
		known[c.ID] = !db.isHidden(c)
	}
	return known, err
}
