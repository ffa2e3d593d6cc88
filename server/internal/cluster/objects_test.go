//go:build unix

package cluster

import (
	"bytes"
	"errors"
	"io"
	"log/slog"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"starhash/internal/probe/broker"
	"starhash/internal/testenv"
)

// startObjects needs no database.
func startObjects(t *testing.T) objects {
	urls, _ := testenv.NATS(t, 1)
	engines, err := Connect(broker.Options{URLs: urls}, "postgres://test@"+testenv.FreeAddress(t)+"/none", slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = engines.Close() })
	testenv.Until(t, "NATS answers", func() bool { return engines.need(NATS) == nil })
	return objects{engines}
}

func TestAnObjectComesBackWholeOrNotAtAll(t *testing.T) {
	t.Parallel()
	o, content := startObjects(t), make([]byte, 9<<20+1)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	var got bytes.Buffer
	if err := errors.Join(o.Put("a.cap", bytes.NewReader(content)), o.Get("a.cap", &got)); err != nil || !bytes.Equal(got.Bytes(), content) {
		t.Fatal(got.Len(), err)
	}
	state := o.streams.latest.Load()
	info, err := state.bucket.GetInfo(t.Context(), "a.cap")
	if err == nil {
		err = state.captures.Purge(t.Context(), jetstream.WithPurgeSubject(chunkSubjects+info.NUID), jetstream.WithPurgeKeep(3))
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"a.cap", "never.cap"} {
		if _, err := o.Digest(name); !errors.Is(err, os.ErrNotExist) || !errors.Is(o.Get(name, io.Discard), os.ErrNotExist) || o.Delete(name) != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestTheSweepTakesOnlyLeftoversAndOnlyTheSecondTime(t *testing.T) {
	t.Parallel()
	o, wanted := startObjects(t), map[string]bool{"a.cap.2": true}
	_, err := o.nats.JetStream.Publish(t.Context(), chunkSubjects+"loose", []byte("a chunk"))
	for _, name := range []string{"a.cap.1", "a.cap.2", "unknown.cap"} {
		err = errors.Join(err, o.Put(name, strings.NewReader(name)))
	}
	if err != nil {
		t.Fatal(err)
	}
	var suspects map[string]bool
	for _, wantedChunks := range []int{4, 2} {
		suspects, err = o.sweep(wanted, suspects)
		if chunks, _ := o.chunks(t.Context(), ">"); err != nil || len(chunks) != wantedChunks {
			t.Errorf("%v, %v", chunks, err)
		}
	}
	if err := errors.Join(o.Get("a.cap.2", io.Discard), o.Get("unknown.cap", io.Discard)); err != nil {
		t.Error(err)
	}
}
