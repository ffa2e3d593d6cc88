package cluster

import (
	"context"
	"errors"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// sweep removes what a server leaves when it dies or loses its lease while storing a capture: loose chunks, and a second copy. It removes
// them only if they were suspects at the last sweep, and returns those for the next. A capture that the catalogue does not know at all is left alone,
// because then the catalogue may be the wrong one.
func (o objects) sweep(wanted map[string]bool, suspects map[string]bool) (found map[string]bool, err error) {
	found = map[string]bool{}
	return found, o.transfer(func(ctx context.Context, bucket jetstream.ObjectStore, progress func()) error {
		chunks, err := o.chunks(ctx, ">")
		if err != nil {
			return err
		}
		listed, err := bucket.List(ctx)
		if errors.Is(err, jetstream.ErrNoObjectsFound) {
			err = nil
		}
		// A list that lacks a capture's object may be incomplete, and then that object's chunks would look like nobody's.
		if countWanted(listed, wanted) < len(wanted) {
			clear(chunks)
		}
		known := map[string]bool{}
		for name := range wanted {
			known[captureOf(name)] = true
		}
		for _, info := range listed {
			delete(chunks, chunkSubjects+info.NUID)
			if found[info.Name] = !wanted[info.Name] && known[captureOf(info.Name)]; found[info.Name] && suspects[info.Name] && err == nil {
				progress()
				err = bucket.Delete(ctx, info.Name)
			}
		}
		for subject := range chunks {
			if found[subject] = subject != barrierSubject; found[subject] && suspects[subject] && err == nil {
				progress()
				err = o.streams.latest.Load().captures.Purge(ctx, jetstream.WithPurgeSubject(subject))
			}
		}
		return err
	})
}

func countWanted(listed []*jetstream.ObjectInfo, wanted map[string]bool) (count int) {
	for _, info := range listed {
		if wanted[info.Name] {
			count++
		}
	}
	return count
}

func captureOf(objectName string) string {
	id, _, _ := strings.Cut(objectName, ".")
	return id
}
