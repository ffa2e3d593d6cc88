package store

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/captures"
	"starhash/internal/report/nodes"
	"starhash/internal/testenv"
	"starhash/server/internal/postgres"
	"starhash/server/internal/snapshot"
)

// memoryObjects stands in for NATS, which the server's tests use.
type memoryObjects struct{ sync.Map }

func (m *memoryObjects) Put(name string, content io.Reader) error {
	all, err := io.ReadAll(content)
	m.Store(name, all)
	return err
}

func (m *memoryObjects) Get(name string, to io.Writer) error {
	content, found := m.Load(name)
	if !found {
		return os.ErrNotExist
	}
	_, err := to.Write(content.([]byte))
	return err
}

func (m *memoryObjects) Digest(name string) (string, error) {
	hash := sha256.New()
	err := m.Get(name, hash)
	return hex.EncodeToString(hash.Sum(nil)), err
}

func (m *memoryObjects) Delete(name string) error {
	m.Map.Delete(name)
	return nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newCluster returns a function that opens a further server's store of one cluster.
func newCluster(t *testing.T) (join func() *Store, objects *memoryObjects) {
	database, objects := must(postgres.Open(testenv.PostgreSQL(t), "test")), new(memoryObjects)
	t.Cleanup(func() { _ = database.Close() })
	return func() *Store {
		s := must(OpenShared(t.Context(), t.TempDir(), database.Catalogue, objects))
		t.Cleanup(func() { _ = s.Close() })
		return s
	}, objects
}

// onBoth runs a test on an empty store in each database. In PostgreSQL, other is a second server's.
func onBoth(t *testing.T, test func(t *testing.T, s, other *Store)) {
	t.Parallel()
	t.Run("SQLite", func(t *testing.T) {
		t.Parallel()
		s := open(t, t.TempDir())
		test(t, s, s)
	})
	t.Run("PostgreSQL", func(t *testing.T) {
		t.Parallel()
		join, _ := newCluster(t)
		test(t, join(), join())
	})
}

func sampleData() []byte { return must(captures.Samples()[1].Data()) }

func add(s *Store, name string, data []byte) Added {
	return must(s.Add(Capture{Name: name, Source: Upload, DecodeAs: []string{"tcp.port==5001,ipa"}}, bytes.NewReader(data), 1<<20, func(string) {}))
}

// contents returns a capture's file as it was uploaded, and as it is read.
func contents(s *Store, c Capture) (original, plain []byte) {
	if s.shared != nil {
		must(0, s.Fetch(c))
	}
	original, _ = os.ReadFile(s.OriginalPath(c))
	plain, _ = os.ReadFile(s.Path(c))
	return original, plain
}

func TestCapturesAreAddedEditedAndDeleted(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		var packed bytes.Buffer
		zipper := gzip.NewWriter(&packed)
		must(zipper.Write(sampleData()))
		must(0, zipper.Close())
		first, second := add(s, "it's ? plain", sampleData()), add(s, "packed", packed.Bytes())
		if again := add(other, "again", sampleData()); !again.Existed || again.Mended || again.ID != first.ID {
			t.Errorf("%+v", again)
		}
		if original, plain := contents(other, must(other.Capture(second.ID))); !bytes.Equal(original, packed.Bytes()) || !bytes.Equal(plain, sampleData()) {
			t.Error("the files differ")
		}
		must(0, errors.Join(s.Edit(first.ID, Edit{Note: new("a note"), Pinned: new(true)}), s.SetCounts(first.ID, 30, 4)))
		want := first.Capture
		want.Note, want.Pinned, want.Frames, want.Transactions = "a note", true, 30, 4
		if diff := cmp.Diff([]Capture{second.Capture, want}, must(other.Captures())); diff != "" {
			t.Error(diff)
		}
		must(0, other.Delete(second.ID))
		for _, id := range []string{second.ID, "\x00\xff", "' OR ''='"} {
			if _, err := s.Capture(id); !errors.Is(err, ErrNotFound) || !errors.Is(s.Delete(id), ErrNotFound) {
				t.Errorf("%q: %v", id, err)
			}
		}
		if original, plain := contents(other, second.Capture); len(original)+len(plain) > 0 {
			t.Error("a deleted capture's files stay")
		}
	})
}

func TestNotesAndLinksGoWithTheirCapture(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		c := add(s, "c", sampleData())
		for _, note := range []Note{{Transaction: "20000001", Text: "replaced"}, {Transaction: "20000001", Text: "last"}, {Transaction: "9.2", Text: "second"}, {Transaction: "20000000", Text: "third"}, {Transaction: "9", Text: "first"}, {Transaction: "4", Text: "removed"}, {Transaction: "4", Text: ""}} {
			must(0, s.SetNote(c.ID, note))
		}
		if diff := cmp.Diff([]Note{{Transaction: "9", Text: "first"}, {Transaction: "9.2", Text: "second"}, {Transaction: "20000000", Text: "third"}, {Transaction: "20000001", Text: "last"}}, must(other.Notes(c.ID))); diff != "" {
			t.Error(diff)
		}
		taken := Snapshot{Mask: TextHidden, DecodeAs: c.DecodeAs, Snapshot: snapshot.Snapshot{Packets: []byte{0, 0xff}, Record: []byte("[]")}}
		links := []*Share{{}, {Flow: true}, {Expires: time.Now().Add(time.Hour)}, {Expires: time.Now().Add(-time.Hour)}}
		for _, link := range links {
			link.Capture, link.CaptureName, link.Transaction, link.Snapshot = c.ID, "c", "9", taken
			must(0, s.AddShare(link))
		}
		must(0, other.Revoke(links[0].ID))
		if listed := must(s.Shares(c.ID)); len(listed) != 2 || listed[0].ID != links[2].ID || len(must(s.Shares(""))) != 2 || must(s.Capture(c.ID)).Shares != 2 {
			t.Errorf("%+v", listed)
		}
		if diff := cmp.Diff(*links[1], must(other.ShareByToken(links[1].Token))); diff != "" {
			t.Error(diff)
		}
		must(0, s.Delete(c.ID))
		for _, link := range links {
			if _, err := other.ShareByToken(link.Token); !errors.Is(err, ErrNotFound) || len(must(other.Notes(c.ID))) > 0 {
				t.Error(err)
			}
		}
	})
}

func TestTheBudgetLeavesLinksAndWhatPeopleKeep(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		var all []Capture
		for i := range 4 {
			all = append(all, add(s, "c", bytes.Repeat(sampleData(), i+1)).Capture)
		}
		link := Share{Capture: all[0].ID, CaptureName: "c", Snapshot: Snapshot{Snapshot: snapshot.Snapshot{Packets: []byte{1}, Record: []byte("[]")}}}
		must(0, errors.Join(s.AddShare(&link), s.Edit(all[1].ID, Edit{Pinned: new(true)}),
			s.Edit(all[2].ID, Edit{Note: new("n")}), s.SetNote(all[3].ID, Note{Transaction: "9", Text: "n"})))
		for i, c := range all {
			if err := other.Expire(c.ID); (err == nil) != (i == 0) {
				t.Errorf("capture %d: %v", i, err)
			}
		}
		if got := must(other.ShareByToken(link.Token)); !got.CaptureIsGone || got.CaptureName != "c" || len(must(s.Captures())) != 3 {
			t.Errorf("%+v", got)
		}
		if err := s.AddShare(&link); !errors.Is(err, ErrNotFound) || len(must(s.Shares(""))) != 1 {
			t.Error("a link into a capture that is gone:", err)
		}
	})
}

func TestASessionLastsUntilItEndsOrExpires(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		now := time.Now().UTC().Truncate(time.Second)
		kept, ended, expired := Session{NewID(), "a", now.Add(time.Hour)}, Session{NewID(), "b", now.Add(time.Hour)}, Session{NewID(), "c", now}
		must(0, errors.Join(s.AddSession(kept), s.AddSession(ended), s.AddSession(expired), other.EndSession(ended.ID)))
		if got := must(other.Session(kept.ID)); got != kept {
			t.Error(got)
		}
		for _, gone := range []Session{ended, expired} {
			if _, err := s.Session(gone.ID); !errors.Is(err, ErrNotFound) {
				t.Error(gone, err)
			}
		}
	})
}

func TestTheFirstSharedCatalogueIsUpgradedByServersThatStartTogether(t *testing.T) {
	t.Parallel()
	database := must(postgres.Open(testenv.PostgreSQL(t), "test"))
	t.Cleanup(func() { _ = database.Close() })
	const text = "probe-aaaaaaaaaabbbbbbbbbbbbbbbbbbbbbbbbbb"
	must(database.Catalogue.Exec("CREATE SCHEMA starhash;" + firstPostgresSchema + `
		INSERT INTO versions VALUES (1);
		INSERT INTO captures (id, name, source, created, whole) VALUES ('cccccccccc', 'first', 'upload', 1, TRUE);
		INSERT INTO shares VALUES ('ssssssssss', 'secret', 'cccccccccc', '9', TRUE, 0, 1, 0, '', '[]', 'packets');
		INSERT INTO settings VALUES ('token', 'no JSON'), ('copied probe token dddddddddd', ''), ('probe token aaaaaaaaaa',
			'{"id":"aaaaaaaaaa","probe":"stp","site":"north","created":"2026-03-02T09:00:00Z","digest":"` + digestOfText(text) + `"}')`))
	var servers sync.WaitGroup
	for range 3 {
		servers.Go(func() {
			s := must(OpenShared(t.Context(), t.TempDir(), database.Catalogue, new(memoryObjects)))
			defer s.Close()
			want := ProbeToken{"aaaaaaaaaa", "stp", "north", time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)}
			if token, links := must(s.ProbeTokenByText(text)), must(s.Shares("")); token != want || len(links) != 1 || links[0].CaptureName != "first" {
				t.Error(token, links)
			}
			if copied := must(s.db.texts("SELECT id FROM copied")); !cmp.Equal(copied, []string{"dddddddddd"}) {
				t.Error(copied)
			}
		})
	}
	servers.Wait()
}

func TestCopyingAgainBringsBackNothingThatWasRemoved(t *testing.T) {
	t.Parallel()
	join, _ := newCluster(t)
	from, to := open(t, t.TempDir()), join()
	kept, expired := add(from, "kept", sampleData()).Capture, add(from, "expired", bytes.Repeat(sampleData(), 2)).Capture
	for _, c := range []Capture{kept, expired} {
		must(0, from.AddShare(&Share{Capture: c.ID, Snapshot: Snapshot{Snapshot: snapshot.Snapshot{Packets: []byte{1}, Record: []byte("[]")}}}))
	}
	token, _, err := from.AddProbeToken("stp", "")
	must(0, errors.Join(err, from.Expire(expired.ID)))
	copyAll := func() int {
		must(to.CopyCapture(from, kept))
		must(0, to.CopySettings(from))
		return len(must(to.Captures())) + len(must(to.Shares(""))) + len(must(to.ProbeTokens()))
	}
	if count := copyAll(); count != 4 {
		t.Fatal(count)
	}
	must(0, errors.Join(to.Delete(kept.ID), to.Revoke(must(to.Shares(expired.ID))[0].ID), to.RevokeProbeToken(token.ID)))
	if count := copyAll(); count != 0 {
		t.Error(count)
	}
}

func TestALostFileIsMendedByUploadingItAgain(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		c := add(s, "c", sampleData()).Capture
		must(0, errors.Join(os.Remove(s.Path(c)), s.deleteObjects(c.ID)))
		if contents(other, c); other.Check(c) != Missing {
			t.Error("the loss is not seen")
		}
		added := add(s, "again", sampleData())
		if _, plain := contents(other, c); !added.Mended || added.ID != c.ID || !bytes.Equal(plain, sampleData()) || other.Check(c) != "" {
			t.Errorf("%+v", added)
		}
	})
}

func TestSettingsAreTheSameOnAllServers(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		if token := must(s.Token()); len(token) != tokenLength || must(other.Token()) != token {
			t.Error(token)
		}
		for address, at := range map[string]*Store{"4915550001": s, "4915550002": other} {
			must(0, at.ChangeNodeNames(func(names *nodes.Names) (*nodes.Names, error) {
				return names.With(nodes.Entry{Address: address, Name: "HLR"})
			}))
		}
		if must(s.ReloadNodeNames()); len(s.NodeNames().Entries()) != 2 {
			t.Error(s.NodeNames().Entries())
		}
	})
}

func TestAProbesTokenWorksUntilItIsRevoked(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		token, text, err := s.AddProbeToken("stp", "north")
		if err != nil || must(other.ProbeTokenByText(text)) != token || !cmp.Equal(must(other.ProbeTokens()), []ProbeToken{token}) {
			t.Fatal(token, err)
		}
		if stored := must(s.db.texts("SELECT digest FROM probe_tokens"))[0]; bytes.Contains([]byte(stored), []byte(text[len(text)-tokenLength:])) {
			t.Error("the catalogue holds the secret")
		}
		_, wrongSecret := s.ProbeTokenByText(text[:len(text)-tokenLength] + randomName(tokenLength))
		must(0, other.RevokeProbeToken(token.ID))
		if _, revoked := s.ProbeTokenByText(text); !errors.Is(wrongSecret, ErrNotFound) || !errors.Is(revoked, ErrNotFound) || !errors.Is(s.RevokeProbeToken(token.ID), ErrNotFound) {
			t.Error(wrongSecret, revoked)
		}
	})
}

func TestTheCacheLetsGoOfDeletedAndLongUnusedCaptures(t *testing.T) {
	t.Parallel()
	join, _ := newCluster(t)
	s, other := join(), join()
	var all []Capture
	for i := range 4 {
		c := add(other, "c", bytes.Repeat(sampleData(), i+1)).Capture
		contents(s, c)
		s.shared.used.Store(c.ID, time.Now().Add(time.Duration(i-10)*time.Hour))
		all = append(all, c)
	}
	must(0, other.Delete(all[3].ID))
	must(0, s.TrimCache(all[0].Size+all[2].Size+all[3].Size, func(id string, _ bool) bool { return id != all[0].ID }))
	for i, want := range []bool{true, false, true, false} {
		if s.IsCached(all[i]) != want {
			t.Errorf("capture %d: cached is %v", i, !want)
		}
	}
}

func TestANewerSharedCatalogueIsRefused(t *testing.T) {
	t.Parallel()
	join, objects := newCluster(t)
	s := join()
	must(s.db.Exec("INSERT INTO migrations (version_id, is_applied) VALUES (99, TRUE)"))
	if _, err := OpenShared(t.Context(), t.TempDir(), s.db.pool, objects); err == nil || !bytes.Contains([]byte(err.Error()), []byte("version 99")) {
		t.Error(err)
	}
}
