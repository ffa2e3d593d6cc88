// Package collection joins the stored captures with their indexes. The API and
// the pages list, open, add, edit and delete captures through it.
package collection

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"os"

	"github.com/go-chi/chi/v5"

	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
	"starhash/web"
)

// Collection is all of a server's captures.
type Collection struct {
	// MaxUpload bounds a capture's bytes, after decompression too.
	MaxUpload int64
	// BeforeDeletingRecording, if not nil, is told of one that somebody deletes.
	BeforeDeletingRecording func(id string)
	// OnNewFlows is told of a capture that has been added or is decoded anew, before the request is answered.
	OnNewFlows func(id string)

	store   *store.Store
	indexes *indexes.Cache
	keeper  Keeper
}

// Keeper keeps something that is made from the captures.
type Keeper interface {
	// Wake is called when a capture has been added or changed.
	Wake()
	// Forget calls remove, which deletes a capture, and then drops what was made from it.
	Forget(id string, remove func() error) error
}

// New returns the collection of a store.
func New(s *store.Store, cache *indexes.Cache, keeper Keeper, maxUpload int64) *Collection {
	return &Collection{MaxUpload: maxUpload, OnNewFlows: func(string) {}, store: s, indexes: cache, keeper: keeper}
}

// Use opens a capture for as long as use runs.
func (col *Collection) Use(id string, use func(Capture) error) error {
	stored, err := col.store.Capture(id)
	if err != nil {
		return err
	}
	index, err := col.indexes.Acquire(stored)
	if err != nil {
		return err
	}
	defer index.Release()
	return use(Capture{index, stored})
}

// Handler opens the capture that a route's {id} names, and passes it to serve.
func (col *Collection) Handler(serve func(http.ResponseWriter, *http.Request, Capture) error) httpx.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return col.Use(chi.URLParam(r, "id"), func(c Capture) error { return serve(w, r, c) })
	}
}

// List describes all captures, the newest first. It leaves out the current recording while that is empty.
func (col *Collection) List() (all []*web.Capture, err error) {
	stored, err := col.store.Captures()
	for _, c := range stored {
		if described := col.describe(c); described.State != indexes.Live || described.Frames > 0 {
			all = append(all, described)
		}
	}
	return all, err
}

// Describe describes an open capture, with a summary of its contents.
func (col *Collection) Describe(c Capture) *web.Capture {
	described := col.describe(c.Stored)
	described.Summary = new(c.Summary())
	described.Size = cmp.Or(described.Size, described.Summary.Bytes) // a recording has no stored size until it ends
	return described
}

func (col *Collection) describe(c store.Capture) *web.Capture {
	described := &web.Capture{
		ID: c.ID, URL: "/c/" + c.ID, Name: c.Name, Source: c.Source, Size: c.Size, Created: c.Created,
		State: indexes.Ready, Progress: 1, Frames: c.Frames, Transactions: c.Transactions,
		Pinned: c.Pinned, Note: c.Note, Notes: c.Notes, Shares: c.Shares, DecodeAs: append([]string{}, c.DecodeAs...),
	}
	status, inMemory := col.indexes.Status(c.ID)
	if inMemory {
		described.State, described.Progress, described.Error = status.State, status.Progress, status.Error
		described.Frames, described.Transactions = status.Frames, status.Transactions
	} else if c.Frames < 0 {
		described.State, described.Progress, described.Frames = indexes.Indexing, 0, 0
	}
	if c.Site != "" && c.IsBeingRecorded() { // this server may not be following it
		described.State, described.Error = indexes.Live, ""
	}
	if damage := cmp.Or(col.store.Check(c), status.Damage); damage != "" {
		described.Damage, described.Error = string(damage), damage.Reason()
		if described.State != indexes.Live {
			described.State = indexes.Failed
		}
	}
	return described
}

// OpenOriginal opens a capture's file as it was uploaded.
func (col *Collection) OpenOriginal(c Capture) (*os.File, error) {
	file, err := os.Open(col.store.OriginalPath(c.Stored))
	if errors.Is(err, os.ErrNotExist) {
		return nil, damageError(store.Missing)
	}
	return file, err
}

// Restored returns how many captures were listed again from their files when the server started.
func (col *Collection) Restored() int { return col.store.Restored() }

// ResumeIndexing indexes, one at a time, the captures whose indexing a restart interrupted.
func (col *Collection) ResumeIndexing(ctx context.Context) error {
	all, err := col.store.Captures()
	for _, c := range all {
		if c.Frames >= 0 || c.Size == 0 || ctx.Err() != nil {
			continue
		}
		if index, err := col.indexes.Acquire(c); err == nil {
			index.WaitIndexed(ctx)
			index.Release()
		}
	}
	return err
}
