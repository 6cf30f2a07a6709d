// Borders are mirrored, as the reference's DCT mirrors them.
int fold(int index, int count) {
    if (index >= 0 && index < count) return index;
    int turn = (index < 0 ? -1 - index : index) % (2 * count);
    return turn < count ? turn : 2 * count - 1 - turn;
}
