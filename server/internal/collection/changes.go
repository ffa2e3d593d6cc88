package collection

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"starhash/dissect"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// The longest name and note, in characters.
const maxName, maxNote = 200, 10_000

// CleanName makes a name fit on one line. Names are only for display: files are named by ID.
func CleanName(name string) string {
	runes := []rune(strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, name)))
	return string(runes[:min(len(runes), maxName)])
}

// CheckRules returns the client's error for "decode as" rules that cannot be read.
func CheckRules(rules []string) error {
	if err := (dissect.Options{DecodeAs: rules}).Validate(); err != nil {
		return httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	return nil
}

func checkNote(text string) error {
	if utf8.RuneCountInString(text) > maxNote {
		return httpx.Errorf(http.StatusBadRequest, "a note may have at most %d characters", maxNote)
	}
	return nil
}

func (col *Collection) checkNotRecording(c store.Capture) error {
	if status, _ := col.indexes.Status(c.ID); c.IsBeingRecorded() && (status.State == indexes.Live || c.Site != "") {
		return httpx.Errorf(http.StatusConflict, "this recording is still being written; try again once it has rotated")
	}
	return nil
}

// Add stores a capture, or mends the one with the same bytes, and starts to index it.
func (col *Collection) Add(c store.Capture, content io.Reader) (store.Added, error) {
	c.Name = cmp.Or(CleanName(c.Name), "capture")
	return col.startIndexing(col.store.Add(c, content, col.MaxUpload, col.indexes.Evict))
}

// AddFiles is Add for one or more files, which become one capture. Without a name it is named after the first.
func (col *Collection) AddFiles(c store.Capture, files store.Files) (store.Added, error) {
	name := func(names []string) string {
		first := cmp.Or(CleanName(names[0]), "capture")
		if len(names) > 1 {
			first = fmt.Sprintf("%.150s and %d more.pcapng", strings.TrimSuffix(first, path.Ext(first)), len(names)-1)
		}
		return cmp.Or(CleanName(c.Name), first)
	}
	return col.startIndexing(col.store.AddFiles(c, files, name, col.MaxUpload, col.indexes.Evict))
}

func (col *Collection) startIndexing(added store.Added, err error) (store.Added, error) {
	if err != nil {
		return added, err
	}
	if added.Mended {
		col.indexes.Evict(added.ID) // in case the damaged file was opened meanwhile
	}
	// If too many captures are open, indexing starts when this one is first used.
	if index, err := col.indexes.Acquire(added.Capture); err == nil {
		index.Release()
	}
	col.OnNewFlows(added.ID)
	col.keeper.Wake()
	return added, nil
}

// Edit changes a capture's settings. With other "decode as" rules it is indexed again.
func (col *Collection) Edit(ctx context.Context, id string, edit store.Edit) error {
	before, err := col.store.Capture(id)
	if err != nil {
		return err
	}
	if edit.Name != nil {
		if edit.Name = new(CleanName(*edit.Name)); *edit.Name == "" {
			return httpx.Errorf(http.StatusBadRequest, "the name must not be empty")
		}
	}
	if edit.Note != nil {
		err = checkNote(*edit.Note)
	}
	rulesChange := edit.DecodeAs != nil && !slices.Equal(*edit.DecodeAs, before.DecodeAs)
	if rulesChange {
		err = errors.Join(err, CheckRules(*edit.DecodeAs), col.checkNotRecording(before))
	}
	if err == nil && rulesChange && before.Notes > 0 {
		err = col.Use(id, func(c Capture) error { return col.rememberLegs(ctx, c) })
	}
	if err == nil {
		err = col.store.Edit(id, edit)
	}
	if err == nil && rulesChange {
		col.indexes.Evict(id)
		col.OnNewFlows(id)
	}
	col.keeper.Wake()
	return err
}

// Delete removes a capture with its notes, share links and flows in the history.
func (col *Collection) Delete(id string) error {
	c, err := col.store.Capture(id)
	if err != nil {
		return err
	}
	if err := col.checkNotRecording(c); err != nil {
		return err
	}
	if c.Source == store.Live && col.BeforeDeletingRecording != nil {
		col.BeforeDeletingRecording(id)
	}
	return col.keeper.Forget(id, func() error { return col.indexes.Delete(id) })
}
