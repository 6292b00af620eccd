use regloom_sled1735::regs::{PictureDisplay, picture_display::MatrixType};

fn main() {
    PictureDisplay::RESET.with_matrix_type(MatrixType::Type2);
}
