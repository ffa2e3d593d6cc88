package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"starhash/internal/folder"
	"starhash/server/internal/migrate"
	"starhash/server/internal/postgres"
)

// Objects keeps the captures' files for all servers of a cluster.
type Objects interface {
	// Put replaces any object of the name.
	Put(name string, content io.Reader) error
	// Get writes all of an object, or fails. Its error is os.ErrNotExist if there is no such object, and so is Digest's.
	Get(name string, to io.Writer) error
	// Digest returns an object's SHA-256 in hex.
	Digest(name string) (string, error)
	// Delete takes an object that is not there for deleted.
	Delete(name string) error
}

// shared is what the store of a cluster's server has more. Its folder is only a cache.
type shared struct {
	objects Objects
	dirLock io.Closer
	// fetching holds a *sync.Mutex for each capture that has been opened, and used the time.Time of its last use.
	fetching, used sync.Map
	// lost holds the time.Time at which a capture's objects were last not found.
	lost sync.Map
}

// OpenShared opens a cluster's catalogue, and creates or upgrades it. The caller closes the pool.
func OpenShared(ctx context.Context, cacheDir string, pool *sql.DB, objects Objects) (*Store, error) {
	dir, err := filepath.Abs(cacheDir)
	if err != nil {
		return nil, err
	}
	dirLock, err := folder.Lock(dir)
	if err != nil {
		return nil, fmt.Errorf("cache folder %s: %w", dir, err)
	}
	s := &Store{dir: dir, db: &catalogue{pool: pool, isPostgres: true}, shared: &shared{objects: objects, dirLock: dirLock}, postponed: map[string]func() error{}}
	if err := migrate.Run(ctx, migrate.Database{Pool: pool, Schema: postgres.CatalogueSchema}, s.steps()); err != nil {
		return nil, errors.Join(fmt.Errorf("the database's catalogue: %w", err), dirLock.Close())
	}
	err = s.prepareFolders()
	if err == nil {
		_, err = s.loadNodeNames()
	}
	if err != nil {
		return nil, errors.Join(err, dirLock.Close())
	}
	return s, nil
}

// paths lists a capture's files, the original last.
func (s *Store) paths(c Capture) []string {
	if c.Gzipped {
		return []string{s.Path(c), s.OriginalPath(c)}
	}
	return []string{s.Path(c)}
}

func objectName(c Capture, path string) string {
	if c.Writer != 0 {
		return fmt.Sprintf("%s.%d", filepath.Base(path), c.Writer)
	}
	return filepath.Base(path)
}

// ObjectNames returns the names of the objects that belong to captures.
func (s *Store) ObjectNames() (map[string]bool, error) {
	all, err := s.where("size > 0")
	names := map[string]bool{}
	for _, c := range all {
		for _, path := range s.paths(c) {
			names[objectName(c, path)] = true
		}
	}
	return names, err
}

// PutFiles copies a capture's files from this server's folder to the cluster. A single server has nothing to do.
func (s *Store) PutFiles(c Capture) error {
	if s.shared == nil {
		return nil
	}
	for _, path := range s.paths(c) {
		if err := s.shared.putFile(c, path); err != nil {
			return err
		}
	}
	s.shared.lost.Delete(c.ID)
	return nil
}

func (s *shared) putFile(c Capture, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return s.objects.Put(objectName(c, path), file)
}

// hasObjects reports whether the cluster holds a capture's files, with the original's digest.
func (s *Store) hasObjects(c Capture, digest string) bool {
	var stored string
	for _, path := range s.paths(c) {
		var err error
		if stored, err = s.shared.objects.Digest(objectName(c, path)); err != nil {
			return false
		}
	}
	return stored == digest
}

func (s *Store) deleteObjects(id string) error {
	if s.shared == nil {
		return nil
	}
	found, err := s.where("id = ?", id)
	for _, c := range found {
		for _, path := range s.paths(c) {
			err = errors.Join(err, s.shared.objects.Delete(objectName(c, path)))
		}
	}
	return err
}

// FinishRemovals completes the deletions, and undoes the additions, that a server of the cluster began and did not end.
func (s *Store) FinishRemovals() error {
	// A capture that is being added is hidden too, while its files are stored.
	const longestAddition = 6 * time.Hour
	incomplete, err := s.where("NOT whole AND (digest = '' OR created < ?)", time.Now().Add(-longestAddition).UnixNano())
	for _, c := range incomplete {
		err = errors.Join(err, s.finishRemoval(c.ID))
	}
	return errors.Join(err, s.dropExpired())
}

// IDs returns the IDs of all captures, also of those that are being added or deleted.
func (s *Store) IDs() (map[string]bool, error) {
	known, err := s.db.texts("SELECT id FROM captures")
	listed := make(map[string]bool, len(known))
	for _, id := range known {
		listed[id] = true
	}
	return listed, err
}
