package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"starhash/internal/wake"
	"starhash/server/internal/store"
)

const (
	// chunkSubjects begins the subject on which JetStream keeps each object's chunks.
	chunkSubjects  = "$O." + captureBucket + ".C."
	barrierSubject = chunkSubjects + "barrier"
	// stallTime is how long a transfer may make no progress.
	stallTime = 10 * time.Second
)

// objects is JetStream's object store, with a limit on how long it may hang.
type objects struct{ *Engines }

// Objects returns where the cluster keeps the captures' files.
func (e *Engines) Objects() store.Objects { return objects{e} }

// transfer runs work until it has not called progress for stallTime.
func (o objects) transfer(work func(ctx context.Context, bucket jetstream.ObjectStore, progress func()) error) error {
	if err := o.need(NATS); err != nil {
		return err
	}
	// Without a deadline, the library would set a short one for the whole transfer.
	ctx, cancel := context.WithTimeout(context.Background(), 24*time.Hour)
	defer cancel()
	stalled := time.AfterFunc(stallTime, cancel)
	defer stalled.Stop()
	err := work(ctx, o.streams.latest.Load().bucket, func() { stalled.Reset(stallTime) })
	const storageExceeded, accountExceeded, storeFailed, insufficientResources = 10047, 10002, 10077, 10023
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		switch refusal.ErrorCode {
		case storageExceeded, accountExceeded, storeFailed, insufficientResources:
			return errors.Join(ErrNoSpace, err)
		}
	}
	if errors.Is(err, os.ErrNotExist) || errors.As(err, new(*os.PathError)) || errors.Is(err, syscall.ENOSPC) {
		return err // the object's absence, or this server's disk
	}
	return o.natsFailure(err)
}

// ErrNoSpace is the error for a capture that NATS has no room for.
var ErrNoSpace = errors.New("NATS has no room for the capture; delete some captures, or give JetStream more storage")

// pacedReader keeps the library from sending chunks faster than JetStream stores them, which it would hold in memory.
type pacedReader struct {
	io.Reader
	unconfirmed int
	confirm     func() error
}

func (r *pacedReader) Read(b []byte) (int, error) {
	const window = 4 << 20
	if r.unconfirmed >= window {
		if err := r.confirm(); err != nil {
			return 0, err
		}
		r.unconfirmed = 0
	}
	n, err := r.Reader.Read(b)
	r.unconfirmed += n
	return n, err
}

func (o objects) Put(name string, content io.Reader) error {
	return o.transfer(func(ctx context.Context, bucket jetstream.ObjectStore, progress func()) error {
		// A message to the same stream is acknowledged after the chunks before it. Each replaces the last.
		confirm := func() error {
			barrier := &nats.Msg{Subject: barrierSubject, Header: nats.Header{jetstream.MsgRollup: {jetstream.MsgRollupSubject}}}
			_, err := o.nats.JetStream.PublishMsg(ctx, barrier)
			progress()
			return err
		}
		_, err := bucket.Put(ctx, jetstream.ObjectMeta{Name: name}, &pacedReader{Reader: content, confirm: confirm})
		return err
	})
}

// chunks counts the chunks on each subject that a filter covers.
func (o objects) chunks(ctx context.Context, filter string) (map[string]uint64, error) {
	stream, err := o.nats.JetStream.Stream(ctx, captureStream)
	if err != nil {
		return nil, err
	}
	info, err := stream.Info(ctx, jetstream.WithSubjectFilter(chunkSubjects+filter))
	if err != nil {
		return nil, err
	}
	return info.State.Subjects, nil
}

// describe returns os.ErrNotExist also for an object that lacks some of its chunks.
func (o objects) describe(ctx context.Context, bucket jetstream.ObjectStore, name string) (*jetstream.ObjectInfo, error) {
	// A replica that is a little behind may answer, so an absence is asked about again.
	const tries = 3
	for range tries {
		info, err := bucket.GetInfo(ctx, name)
		if err == nil {
			var chunks map[string]uint64
			if chunks, err = o.chunks(ctx, info.NUID); err != nil || chunks[chunkSubjects+info.NUID] == uint64(info.Chunks) {
				return info, err
			}
		} else if !errors.Is(err, jetstream.ErrObjectNotFound) {
			return nil, err
		}
		wake.After(ctx, 30*time.Millisecond)
	}
	return nil, os.ErrNotExist
}

func (o objects) Digest(name string) (digest string, err error) {
	err = o.transfer(func(ctx context.Context, bucket jetstream.ObjectStore, _ func()) error {
		info, err := o.describe(ctx, bucket, name)
		if err != nil {
			return err
		}
		sum, err := jetstream.DecodeObjectDigest(info.Digest)
		digest = hex.EncodeToString(sum)
		return err
	})
	return digest, err
}

// Get reads the chunks itself: the library's reader cannot be interrupted while it waits.
func (o objects) Get(name string, to io.Writer) error {
	return o.transfer(func(ctx context.Context, bucket jetstream.ObjectStore, progress func()) error {
		info, err := o.describe(ctx, bucket, name)
		if err != nil || info.Chunks == 0 {
			return err
		}
		hash, left := sha256.New(), info.Chunks
		chunks := &reader{Engines: o.Engines, stream: captureStream, subject: chunkSubjects + info.NUID, next: 1}
		err = chunks.read(ctx, nil, func(m message) (more bool, err error) {
			progress()
			_, err = io.MultiWriter(to, hash).Write(m.data)
			left--
			return left > 0, err
		})
		if err == nil && jetstream.GetObjectDigestValue(hash) != info.Digest {
			return os.ErrNotExist
		}
		return err
	})
}

func (o objects) Delete(name string) error {
	return o.transfer(func(ctx context.Context, bucket jetstream.ObjectStore, _ func()) error {
		if err := bucket.Delete(ctx, name); !errors.Is(err, jetstream.ErrObjectNotFound) {
			return err
		}
		return nil
	})
}
