package store

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"starhash/captures"
)

func open(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func TestASecondServerIsRefused(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "odd ?#% name")
	for range 2 { // a new folder, and one that needs no migration
		first := open(t, dir)
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "another starhash server") {
			t.Error(err)
		}
		_ = first.Close()
	}
}

func TestANewerCatalogueIsRefusedUntouched(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := open(t, dir)
	if _, err := s.db.Exec("INSERT INTO migrations (version_id, is_applied) VALUES (99, TRUE)"); errors.Join(err, s.Close()) != nil {
		t.Fatal(err)
	}
	before, _ := os.ReadFile(filepath.Join(dir, "catalogue.db"))
	_, err := Open(dir)
	if after, _ := os.ReadFile(filepath.Join(dir, "catalogue.db")); err == nil || !strings.Contains(err.Error(), "version 99") || !bytes.Equal(before, after) {
		t.Error(err)
	}
}

func TestWhatACrashInterruptsLeavesNothingAndFilesArePrivate(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "data")
	s := open(t, dir)
	data, _ := captures.Samples()[1].Data()
	if _, err := s.Add(Capture{}, io.MultiReader(bytes.NewReader(data), iotest.ErrReader(io.ErrClosedPipe)), 1<<20, nil); err == nil {
		t.Error("an interrupted upload was accepted")
	}
	kept, err := s.Add(Capture{Name: "kept"}, bytes.NewReader(data), 1<<20, nil)
	halfDone, failure := s.Add(Capture{}, bytes.NewReader(append(data, data...)), 1<<20, nil)
	_, recording, unrecorded := s.NewRecording("empty", nil)
	if err = errors.Join(err, failure, unrecorded, recording.Close(), s.change("UPDATE captures SET whole = 0 WHERE id = ?", halfDone.ID), s.Close()); err != nil {
		t.Fatal(err)
	}
	all, err := open(t, dir).Captures()
	if files, _ := filepath.Glob(filepath.Join(dir, "*", "*")); err != nil || len(all) != 1 || all[0].ID != kept.ID || len(files) != 1 {
		t.Errorf("%v, %v, %v", all, files, err)
	}
	_ = filepath.Walk(dir, func(path string, info fs.FileInfo, _ error) error {
		if info.Mode()&0o077 != 0 && runtime.GOOS != "windows" {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
		return nil
	})
}

// testdata/v1 is a data folder as catalogue version 1 wrote it. It must open, whole, in every later release.
func TestVersion1Opens(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/v1")); err != nil {
		t.Fatal(err)
	}
	s := open(t, dir)
	all, err := s.Captures()
	if err != nil || len(all) != 1 {
		t.Fatal(all, err)
	}
	c := all[0]
	notes, _ := s.Notes(c.ID)
	shares, _ := s.Shares(c.ID)
	if _, err := os.Stat(s.Path(c)); err != nil || c.Name != "map.pcapng" || !c.Pinned || c.Note != "On a capture" || len(notes) != 1 || len(shares) != 1 {
		t.Fatal(c, notes, shares, err)
	}
	if share, err := s.ShareByToken(shares[0].Token); err != nil || share.Mask != Masked || share.Check() != nil ||
		notes[0].Transaction != "9" || notes[0].Text != "On a transaction" {
		t.Error(share, notes, err)
	}
}
