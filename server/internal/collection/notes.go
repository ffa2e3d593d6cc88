package collection

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect"
	"starhash/server/internal/store"
)

// Notes lists the notes on a capture's flows, each under a transaction that the capture has now, if there is one.
func (col *Collection) Notes(c Capture) ([]store.Note, error) {
	notes, err := col.store.Notes(c.ID)
	for i, note := range notes {
		if t := c.bearer(note); t != nil {
			notes[i].Transaction = t.ID
		}
	}
	return notes, err
}

// HasNote reports, without opening the capture, whether the flow of a transaction has a note.
func (col *Collection) HasNote(capture, transaction string) (bool, error) {
	notes, err := col.store.Notes(capture)
	return slices.ContainsFunc(notes, func(note store.Note) bool {
		return note.Transaction == transaction || slices.Contains(note.Legs, transaction)
	}), err
}

// NoteOn gives the note on a transaction's flow. If several legs were given one, it holds them all.
func (col *Collection) NoteOn(c Capture, t *dissect.Transaction) (string, error) {
	notes, err := col.notesOnFlow(c, t)
	var texts []string
	for _, note := range notes {
		if !slices.Contains(texts, note.Text) {
			texts = append(texts, note.Text)
		}
	}
	return strings.Join(texts, "\n\n"), err
}

// SetNote replaces the note on a transaction's flow, and returns it as stored. Blank text removes it.
func (col *Collection) SetNote(c Capture, t *dissect.Transaction, text string) (store.Note, error) {
	note := store.Note{Transaction: t.ID, Text: strings.TrimSpace(text), Legs: c.legIDs(t)}
	if err := checkNote(text); err != nil {
		return note, err
	}
	replaced, err := col.notesOnFlow(c, t)
	if err == nil {
		err = col.store.SetNote(c.ID, note)
	}
	for _, old := range replaced {
		if err == nil && old.Transaction != t.ID {
			err = col.store.SetNote(c.ID, store.Note{Transaction: old.Transaction})
		}
	}
	return note, err
}

func (col *Collection) notesOnFlow(c Capture, t *dissect.Transaction) ([]store.Note, error) {
	notes, err := col.store.Notes(c.ID)
	return slices.DeleteFunc(notes, func(note store.Note) bool {
		bearer := c.bearer(note)
		return bearer == nil || bearer.Flow != t.Flow
	}), err
}

// rememberLegs has each note learn the legs that its flow has now, since other "decode as" rules may take its own away.
func (col *Collection) rememberLegs(ctx context.Context, c Capture) error {
	c.WaitIndexed(ctx)
	notes, err := col.store.Notes(c.ID)
	for _, note := range notes {
		if t := c.bearer(note); t != nil && err == nil {
			note.Legs = slices.Compact(slices.Sorted(slices.Values(append(note.Legs, c.legIDs(t)...))))
			err = col.store.SetLegsOfNote(c.ID, note)
		}
	}
	return err
}

// bearer gives a leg of the flow that a note is on, or nil if the capture has none of them now.
func (c Capture) bearer(note store.Note) *dissect.Transaction {
	for _, id := range append([]string{note.Transaction}, note.Legs...) {
		if t := c.Transaction(id); t != nil {
			return t
		}
	}
	// A rule may have brought earlier messages of the same transaction to light.
	first, _, _ := strings.Cut(note.Transaction, ".")
	number, _ := strconv.Atoi(first) // other text gives 0, which no frame has
	if f, err := c.Frame(number, false); err == nil && len(f.Transactions) == 1 {
		return c.Transaction(f.Transactions[0])
	}
	return nil
}

func (c Capture) legIDs(t *dissect.Transaction) (ids []string) {
	for _, position := range t.Legs {
		if leg := c.TransactionAt(position); leg != nil {
			ids = append(ids, leg.ID)
		}
	}
	return ids
}
