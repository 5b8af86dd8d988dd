from .dataset import Dataset


class ExpandableDataset(Dataset):
    """A flat frame, as a KnowledgeGraph gives them."""
