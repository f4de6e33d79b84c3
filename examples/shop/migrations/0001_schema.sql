CREATE TABLE customers (
    id                 INTEGER PRIMARY KEY,
    name               TEXT NOT NULL,
    email              TEXT NOT NULL,
    phone              TEXT,
    newsletter         INTEGER NOT NULL DEFAULT 0,
    credit_limit_cents INTEGER NOT NULL DEFAULT 0,
    open_orders        INTEGER NOT NULL DEFAULT 0,
    closed_at          TEXT
);

CREATE UNIQUE INDEX customers_email ON customers (email) WHERE closed_at IS NULL;

CREATE TABLE categories (
    id   INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE
);

CREATE TABLE products (
    id          INTEGER PRIMARY KEY,
    category_id INTEGER REFERENCES categories (id) ON DELETE SET NULL,
    sku         TEXT NOT NULL UNIQUE,
    name        TEXT NOT NULL,
    price_cents INTEGER NOT NULL,
    weight_kg   REAL,
    tags        TEXT NOT NULL DEFAULT '[]',
    stock       INTEGER NOT NULL DEFAULT 0
);

CREATE VIRTUAL TABLE product_search USING fts5 (name, product_id UNINDEXED);

CREATE TABLE orders (
    id            INTEGER PRIMARY KEY,
    customer_id   INTEGER NOT NULL REFERENCES customers (id) ON DELETE RESTRICT,
    status        TEXT NOT NULL DEFAULT 'open',
    note          TEXT,
    tracking_code TEXT,
    total_cents   INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE order_lines (
    id               INTEGER PRIMARY KEY,
    order_id         INTEGER NOT NULL REFERENCES orders (id) ON DELETE CASCADE,
    product_id       INTEGER NOT NULL REFERENCES products (id) ON DELETE RESTRICT,
    quantity         INTEGER NOT NULL CHECK (quantity > 0),
    unit_price_cents INTEGER NOT NULL,
    amount_cents     INTEGER NOT NULL
);
