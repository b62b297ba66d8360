"""Stream tables: a row for each stream of a plant, with its ends and its readings.

The *ends* of a stream are the nodes under from and to. An *amount* is a flow or a stock, an *assay* is the
concentration of a component in a stream, and a *share* is a stream's part of all that enters its node. The
*long form* names each row's period in a column, and the *wide form* has a column for each period. For the
*sense* of a header and the *form* of a reading, see `io.columns`.

`table` is the entry, and calls the others in this order:

- `headers` tells a stream table from any other, and finds its ends and its names.
- `layout` gives every other column its role, with `ratio_headers` for assays and shares, and
  `period_columns` for the long and the wide form of periods.
- `rows` reads which stream each row is about, with `kinds` for stocks.
- `timeline` decides whether the table has periods, and `period_order` puts them in time order.
- `readings` turns cells into meters and fuzzy numbers.
- `spare_columns` warns of a column that was set aside and may have been meant to count.

`models.plants` then writes the equations.
"""
