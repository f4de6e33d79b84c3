//! Embedded objects that leave their own embedded ones unloaded, in reads and in the results of changes.

use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Serialize, Entity)]
pub struct Album {
    id: usize,
    title: String,
    #[edcyt(embeds(Track))]
    tracks: Vec<Track>,
}

#[derive(Serialize, Entity)]
pub struct Track {
    id: usize,
    #[edcyt(references(Album))]
    album_id: usize,
    #[edcyt(embeds(Album))]
    album: Option<Box<Album>>,
}

#[derive(Default)]
struct Catalogue {
    titles: Vec<String>,
    /// Each track's album.
    tracks: Vec<usize>,
}

#[crud]
impl Catalogue {
    #[crud(create(Album))]
    fn release(&mut self, title: String) -> usize {
        self.titles.push(title);
        self.titles.len() - 1
    }

    #[crud(update(Album))]
    fn retitle(&mut self, id: usize, title: String) -> Option<Album> {
        *self.titles.get_mut(id)? = title;
        self.album(id)
    }

    #[crud(read(Album))]
    fn album(&self, id: usize) -> Option<Album> {
        let own = (0..self.tracks.len()).filter(|track| self.tracks[*track] == id);
        let tracks = own.map(|track| Track { id: track, album_id: id, album: None }).collect();
        Some(Album { id, title: self.titles.get(id)?.clone(), tracks })
    }

    #[crud(create(Track))]
    fn record(&mut self, album_id: usize) -> Option<Track> {
        self.tracks.push(album_id);
        self.track(self.tracks.len() - 1)
    }

    #[crud(read(Track))]
    fn track(&self, id: usize) -> Option<Track> {
        let album_id = *self.tracks.get(id)?;
        let album = Album { tracks: Vec::new(), ..self.album(album_id)? };
        Some(Track { id, album_id, album: Some(Box::new(album)) })
    }
}

#[edcyt::fixture]
fn catalogue() -> Catalogue {
    Catalogue::default()
}
