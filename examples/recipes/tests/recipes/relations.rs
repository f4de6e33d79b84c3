//! A row that holds its children, and a reference that must stay within one parent.

use crate::table::Table;
use edcyt::{Entity, crud};
use serde::Serialize;

#[derive(Clone, Serialize, Entity)]
pub struct Board {
    id: u64,
    #[edcyt(embeds(Lane))]
    lanes: Vec<Lane>,
}

#[derive(Clone, Serialize, Entity)]
pub struct Lane {
    id: u64,
    #[edcyt(references(Board))]
    board_id: u64,
    name: String,
}

#[derive(Clone, Serialize, Entity)]
pub struct Card {
    id: u64,
    #[edcyt(references(Board))]
    board_id: u64,
    #[edcyt(references(Lane), same(Board))]
    lane_id: u64,
}

struct Kanban {
    boards: Table<()>,
    lanes: Table<Lane>,
    cards: Table<Card>,
}

#[crud]
impl Kanban {
    #[crud(create(Board))]
    fn add_board(&mut self) -> u64 {
        self.boards.insert(|_| ())
    }

    #[crud(read(Board))]
    fn board(&self, id: u64) -> Option<Board> {
        self.boards.get(id)?;
        Some(Board { id, lanes: self.lanes.all().into_iter().filter(|lane| lane.board_id == id).collect() })
    }

    #[crud(create(Lane))]
    fn add_lane(&mut self, board_id: u64, name: String) -> Option<u64> {
        self.boards.get(board_id)?;
        Some(self.lanes.insert(|id| Lane { id, board_id, name }))
    }

    #[crud(read(Lane))]
    fn lane(&self, id: u64) -> Option<Lane> {
        self.lanes.get(id)
    }

    #[crud(create(Card))]
    fn add_card(&mut self, board_id: u64, lane_id: u64) -> Option<u64> {
        self.lane(lane_id).filter(|lane| lane.board_id == board_id)?;
        Some(self.cards.insert(|id| Card { id, board_id, lane_id }))
    }

    #[crud(update(Card: lane_id))]
    fn move_card(&mut self, id: u64, lane_id: u64) -> Option<bool> {
        let card = self.card(id)?;
        self.lane(lane_id).filter(|lane| lane.board_id == card.board_id)?;
        Some(self.cards.edit(id, |card| card.lane_id = lane_id))
    }

    #[crud(read(Card))]
    fn card(&self, id: u64) -> Option<Card> {
        self.cards.get(id)
    }
}

#[edcyt::fixture]
fn kanban() -> Kanban {
    Kanban { boards: Table::new(), lanes: Table::new(), cards: Table::new() }
}
