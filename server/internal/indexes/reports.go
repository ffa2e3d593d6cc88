package indexes

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"hash/crc32"
	"os"

	"starhash/dissect"
	"starhash/internal/report/stats"
)

// EachFlow visits the legs of each flow that matches a filter. An invalid filter is a *dissect.FilterError.
func (x *Index) EachFlow(ctx context.Context, filter string, visit func([]*dissect.Transaction) error) error {
	return x.EachFlowIn(ctx, filter, Everything, visit)
}

// EachFlowIn is EachFlow for a part of the list.
func (x *Index) EachFlowIn(ctx context.Context, filter string, part Request, visit func([]*dissect.Transaction) error) error {
	list, err := x.List(Flows, filter)
	if err != nil {
		return err
	}
	found, err := list.Read(ctx, part)
	for i := 0; i < len(found.Items) && err == nil; i++ {
		t := x.TransactionAt(found.Items[i])
		if t == nil {
			_, err = x.IndexError()
			return err
		}
		if err = visit(x.Legs(t)); err == nil && i%1024 == 0 {
			err = ctx.Err()
		}
	}
	return err
}

// Statistics counts the flows that match a filter. Those of a whole capture are kept on disk beside its index.
func (x *Index) Statistics(ctx context.Context, filter string) (*stats.Report, error) {
	status, _ := x.Watch()
	if filter != "" || status.State != Ready {
		return Memoize(x, filter, func() (*stats.Report, error) { return x.count(ctx, filter) })
	}
	// The first to ask counts, and the others wait for that.
	select {
	case x.counting <- struct{}{}:
		defer func() { <-x.counting }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	return Memoize(x, filter, func() (*stats.Report, error) {
		stamp := x.totalsStamp()
		if report := x.loadTotals(stamp); report != nil {
			return report, nil
		}
		report, err := x.count(ctx, filter)
		if err == nil {
			x.saveTotals(stamp, report)
		}
		return report, err
	})
}

func (x *Index) count(ctx context.Context, filter string) (*stats.Report, error) {
	counter := stats.NewCounter()
	err := x.EachFlow(ctx, filter, func(legs []*dissect.Transaction) error {
		counter.Add(legs)
		return nil
	})
	return counter.Report(), err
}

// totalsStamp describes what the totals depend on: the index's file and the nodes' names. It is empty if there is no such file.
func (x *Index) totalsStamp() string {
	if !x.disk.isCurrent() {
		return ""
	}
	header := make([]byte, 64) // it holds a checksum of the whole index and of its stamp
	if _, err := x.disk.ReadAt(header, 0); err != nil {
		return ""
	}
	return fmt.Sprintf("%x %08x", header, crc32.ChecksumIEEE(fmt.Append(nil, x.cache.store.NodeNames().Entries())))
}

// The file holds a checksum of the rest, and then storedTotals.
type storedTotals struct {
	Stamp  string
	Report *stats.Report
}

func (x *Index) loadTotals(stamp string) *stats.Report {
	data, err := os.ReadFile(x.cache.store.TotalsPath(x.ID))
	if err != nil || stamp == "" || len(data) < crc32.Size || binary.BigEndian.Uint32(data) != crc32.ChecksumIEEE(data[crc32.Size:]) {
		return nil
	}
	var stored storedTotals
	if gob.NewDecoder(bytes.NewReader(data[crc32.Size:])).Decode(&stored) != nil || stored.Stamp != stamp {
		return nil
	}
	return stored.Report
}

// saveTotals may fail without harm: they are then counted again.
func (x *Index) saveTotals(stamp string, report *stats.Report) {
	var encoded bytes.Buffer
	if stamp == "" || gob.NewEncoder(&encoded).Encode(storedTotals{stamp, report}) != nil ||
		!x.cache.store.Disk().HasRoom(int64(encoded.Len())) || !x.disk.isCurrent() {
		return
	}
	data := append(binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(encoded.Bytes())), encoded.Bytes()...)
	_ = os.WriteFile(x.cache.store.TotalsPath(x.ID), data, 0o600)
}
