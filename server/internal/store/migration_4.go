package store

import "starhash/server/internal/migrate"

// legsOfNotes lets a note find its flow again when the leg that it was written on is gone.
var legsOfNotes = migrate.SQL("ALTER TABLE notes ADD COLUMN legs TEXT NOT NULL DEFAULT ''")
