package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"

	"starhash/internal/report/render"
	"starhash/server/internal/cluster"
	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/store"
)

// Migrate copies the data folder config.Data into config.Cluster: captures with their IDs, notes and links, the history, node
// names and tokens. It tells its progress to out. No server may be using the folder. After a failure it can be run again.
func Migrate(ctx context.Context, config Config, out io.Writer) (err error) {
	if _, err := os.Stat(filepath.Join(config.Data, "catalogue.db")); err != nil {
		return fmt.Errorf("%s is no data folder of a single server: %w", config.Data, err)
	}
	from, err := store.Open(config.Data)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, from.Close()) }()
	cache, err := os.MkdirTemp("", "starhash")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(cache)) }()
	to, err := config.Cluster.open(ctx, cache, cmp.Or(config.Log, slog.New(slog.DiscardHandler)))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, to.store.Close(), to.engines.Close()) }()
	// The history goes first, or running servers would begin to make it anew from the recordings.
	if err = copyHistory(ctx, config, to.history, out); err == nil {
		err = copyCaptures(ctx, from, to.store, out)
	}
	if err == nil {
		err = to.store.CopySettings(from)
	}
	if err != nil {
		return fmt.Errorf("%w; run the same command again to go on", err)
	}
	return nil
}

func copyHistory(ctx context.Context, config Config, to *history.DB, out io.Writer) error {
	if _, err := os.Stat(filepath.Join(config.Data, history.FileName)); errors.Is(err, os.ErrNotExist) {
		return nil // the cluster makes it from the captures
	}
	from, err := history.Embedded(config.Data)
	if err != nil {
		return err
	}
	defer from.Close()
	if err := errors.Join(from.Prepare(ctx), cluster.PartitionHistory(ctx, to, cmp.Or(config.Retain, DefaultRetain))); err != nil {
		return err
	}
	flows, err := to.CopyRecordings(ctx, from, func(id string) bool { return feed.IsForgotten(config.Data, id) })
	if flows > 0 && err == nil {
		fmt.Fprintf(out, "Copied %s of the history\n", render.Count(flows, "live flow"))
	}
	return err
}

func copyCaptures(ctx context.Context, from, to *store.Store, out io.Writer) error {
	all, err := from.Captures()
	if err != nil {
		return err
	}
	count := 0
	for _, c := range slices.Backward(all) {
		if err := ctx.Err(); err != nil {
			return err
		}
		copied, err := to.CopyCapture(from, c)
		if err != nil {
			return fmt.Errorf("capture %s: %w", c.ID, err)
		} else if !copied {
			continue
		}
		count++
		fmt.Fprintf(out, "Copied %s, %s, %s\n", c.ID, render.Line(c.Name), render.Size(c.Size))
		if damage := from.Check(c); damage != "" {
			fmt.Fprintf(out, "  Warning: %s\n", damage.Reason())
		}
	}
	fmt.Fprintf(out, "%s copied; %d in the cluster already\n", render.Count(count, "capture"), len(all)-count)
	return nil
}
